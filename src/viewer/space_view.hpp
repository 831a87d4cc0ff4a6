#pragma once

#include "viewer/ui.hpp"

namespace driftlab::viewer {

/// Draws a Space in parallel projection, which keeps a scale bar true. Dragging turns it, the wheel zooms, and a
/// double click undoes both.
class SpaceView {
 public:
  void draw(Ui& ui, ImRect area, const scene::Space& space);

 private:
  void interact(Ui& ui, const ImRect& area, const scene::Space& space);

  double azimuth_ = -0.65;  ///< rad, from looking north
  double elevation_ = 0.5;  ///< rad, down from level
  double zoom_ = 1;
};

}  // namespace driftlab::viewer
