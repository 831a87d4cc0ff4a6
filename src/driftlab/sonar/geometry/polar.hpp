#pragma once

// A polar frame has a column for each beam and a row for each range. A turn shifts it sideways and going ahead bends
// it, so it is drawn as a fan before anything is matched.

#include "driftlab/sonar/geometry/fan.hpp"

namespace driftlab::sonar {

/// The way in which range grows in a frame. Kept sideways, the frame was turned; kept downwards, it was flipped.
enum class RangeAxis { kUp, kRight, kDown, kLeft };

/// With range 0 at the bottom, and the left beam on the left.
Image upright(const Image& frame, RangeAxis axis);

/// Draws upright polar frames as fans.
class FanDrawing {
 public:
  /// `bearings` fall from left to right, in rad. `near` is the range of the bottom edge, counted in rows. The fan
  /// covers at most about `pixels`.
  FanDrawing(const std::vector<double>& bearings, int rows, double near, double pixels);

  [[nodiscard]] Image operator()(const Image& polar) const;
  [[nodiscard]] const Fan& fan() const { return fan_; }
  [[nodiscard]] double rows_per_pixel() const { return rows_per_pixel_; }

 private:
  double rows_per_pixel_;
  Fan fan_;
  int beams_;  ///< of the polar frame, once it is thinned to the fan's own detail
  int rows_;
  Raster<Vec2> sources_;  ///< of each pixel in that frame; NaN outside the fan
};

/// Whether frames with no fan in them are lit as a forward-looking sonar lights them: by a curve over range and another
/// over the beams, both of which stay as the picture moves. If so, the way in which range most likely grows.
std::optional<RangeAxis> looks_polar(const std::vector<Image>& frames);

/// The same guess, for frames that are known to be polar.
RangeAxis likely_range_axis(const std::vector<Image>& frames);

}  // namespace driftlab::sonar
