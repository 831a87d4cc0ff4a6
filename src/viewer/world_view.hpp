#pragma once

#include <map>
#include <optional>
#include <string>

#include "viewer/plan_drawing.hpp"

namespace driftlab::viewer {

/// The plan: the whole world and a close-up, one large and one inset, with a legend that switches layers.
class WorldView {
 public:
  void draw(Ui& ui, ImRect area, const scene::World& world);
  /// As one of the panels: the whole world, with no legend or buttons.
  void draw_aside(Ui& ui, ImRect area, const scene::World& world);

 private:
  /// What the user has done to one of the two views.
  struct Camera {
    double zoom = 1;
    Vec2 pan;
  };

  [[nodiscard]] bool shown(const scene::Layer& layer) const;
  void draw_legend(Ui& ui, ImRect& area, const scene::World& world);
  void draw_buttons(Ui& ui, const ImRect& area, const scene::World& world);
  [[nodiscard]] Projection project(const ImRect& area, const scene::World& world, bool close_up,
                                   float inset_size) const;
  void draw_plan(Ui& ui, const ImRect& area, const scene::World& world);
  void follow(const scene::World& world);
  void drag_handles(Ui& ui, const Projection& view, const scene::World& world, const std::string& prefix);
  void draw_rectangle(Ui& ui, const Projection& view, const scene::World& world);
  void pan_and_zoom(Ui& ui, const Projection& view, Camera& camera, const std::string& name);
  void paint(const Ui& ui, const Projection& view, const scene::World& world, float weight) const;
  [[nodiscard]] bool close_up(const scene::World& world) const;

  std::map<std::string, bool> switched_;
  std::optional<bool> close_up_;
  Camera whole_;
  Camera close_;
  Vec2 followed_;
  std::optional<Vec2> dragged_to_;
  Box bounds_;  ///< the world's, but held while a knob is: the ground must not move under it
  bool knob_held_ = false;
  std::optional<Vec2> drawn_from_;  ///< the first corner of the rectangle that is being drawn
};

}  // namespace driftlab::viewer
