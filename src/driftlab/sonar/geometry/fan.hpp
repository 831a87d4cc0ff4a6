#pragma once

// The sector in which a forward-looking sonar draws its echoes.

#include <optional>
#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

/// In pixels. The apex is the sonar's head, and may lie outside the image.
struct Fan {
  Vec2 apex;
  double near = 0;
  double far = 0;
  double opening = 0;   ///< rad
  Angle axis{kPi / 2};  ///< of the middle beam, anticlockwise from the image's right

  /// A pixel's range, and its bearing to the left of the axis.
  [[nodiscard]] double range_of(Vec2 pixel) const { return (pixel - apex).norm(); }
  [[nodiscard]] double bearing_of(Vec2 pixel) const {
    return Vec2{pixel.x - apex.x, apex.y - pixel.y}.direction() - axis;
  }
  [[nodiscard]] Vec2 pixel_at(double range, double bearing) const {
    const Vec2 along = unit_vector(axis + bearing) * range;
    return {apex.x + along.x, apex.y - along.y};
  }
  /// Whether a pixel lies at least `margin` inside the outline.
  [[nodiscard]] bool holds(Vec2 pixel, double margin = 0) const;
  [[nodiscard]] std::vector<Vec2> outline() const;

  /// In an image whose pixels are `factor` times as large.
  [[nodiscard]] Fan reduced(double factor) const {
    return {(apex + Vec2{0.5, 0.5}) * (1 / factor) - Vec2{0.5, 0.5}, near / factor, far / factor, opening, axis};
  }
};

/// The fan whose outline the frames share, on a plain surround of any grey. Nothing if they show none. Lettering
/// beside the fan does not disturb it, nor do the image's edges where they cut the fan off.
std::optional<Fan> find_fan(const std::vector<Image>& frames);

}  // namespace driftlab::sonar
