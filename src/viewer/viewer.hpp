#pragma once

#include <optional>
#include <string>
#include <vector>

#include "viewer/plot_view.hpp"
#include "viewer/space_view.hpp"
#include "viewer/world_view.hpp"

namespace driftlab::viewer {

/// Lays out and draws a Frame with Dear ImGui, whose context it owns. The platform feeds ImGui its input, and renders
/// the draw data.
class Viewer {
 public:
  /// Takes the bytes of two TrueType files.
  Viewer(std::string regular_font, std::string bold_font, Textures textures);
  Viewer(const Viewer&) = delete;
  Viewer& operator=(const Viewer&) = delete;
  ~Viewer();

  /// The size is in layout pixels, each `pixel_ratio` device pixels wide. True if the font atlas has changed.
  bool configure(float width, float height, float pixel_ratio, bool dark);

  /// The next picture makes them again.
  void release_textures() { textures_.clear(); }

  void show(scene::Frame frame);

  /// Makes ImGui's draw data for one picture, and returns what the user has asked of the engine.
  std::vector<Command> draw(float elapsed);

  /// The colour to which the platform clears the canvas.
  [[nodiscard]] ImVec4 background() const { return ImGui::ColorConvertU32ToFloat4(ui_.palette.page); }
  [[nodiscard]] const std::map<std::string, ImRect>& regions() const { return ui_.regions; }

 private:
  void draw_frame(ImRect area, const scene::Frame& frame);
  void draw_headline(ImRect& area, const scene::Scene& scene) const;
  void draw_stage(const ImRect& area, const scene::Stage& stage, const scene::Frame& frame, bool aside);
  void draw_tabs(ImRect row, const scene::Scene& scene);
  void draw_panels(ImRect area, const scene::Frame& frame, bool side_by_side);

  std::string regular_font_;
  std::string bold_font_;
  float pixel_ratio_ = 0;
  Textures textures_;
  Ui ui_;
  std::optional<scene::Frame> frame_;
  std::map<std::string, WorldView> worlds_;
  std::map<std::string, SpaceView> spaces_;
  PlotView plots_;
};

}  // namespace driftlab::viewer
