#pragma once

#include "viewer/ui.hpp"

namespace driftlab::viewer {

/// Maps the world, y up, into a rectangle of the screen, y down.
struct Projection {
  ImRect area;
  Vec2 centre;
  double scale = 1;  ///< pixels per unit

  [[nodiscard]] ImVec2 to_screen(Vec2 point) const {
    return area.GetCenter() +
           ImVec2(static_cast<float>((point.x - centre.x) * scale), static_cast<float>((centre.y - point.y) * scale));
  }
  [[nodiscard]] Vec2 to_world(ImVec2 point) const {
    const ImVec2 offset = point - area.GetCenter();
    return centre + Vec2{offset.x, -offset.y} * (1 / scale);
  }
};

/// `weight` scales lines and symbols: less than 1 in an inset.
void draw_layer(const Ui& ui, const Projection& view, const scene::Layer& layer, float weight);
/// A band under each of its paths, which sets them off from a picture.
void draw_outlines(const Ui& ui, const Projection& view, const scene::Layer& layer, float weight);

/// Grid lines, and a scale bar that is as long as one of their squares.
void draw_grid(const Ui& ui, const Projection& view);
void draw_scale_bar(const Ui& ui, const Projection& view, const std::string& unit);

}  // namespace driftlab::viewer
