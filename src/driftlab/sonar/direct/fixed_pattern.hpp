#pragma once

// What is fixed to the sonar matches best where it has not moved at all: each beam has a gain of its own, which draws
// spokes, and each range has one, which draws arcs. Both are found in a single frame, as the medians along its beams
// and along its arcs, and divided out.

#include <optional>

#include "driftlab/sonar/geometry/fan.hpp"

namespace driftlab::sonar {

class FixedPattern {
 public:
  /// With no fan, the beams and ranges are taken to run along the columns and rows. Only their thin stripes are removed
  /// then, since an edge that runs that way is more likely the seabed's.
  FixedPattern(const std::optional<Fan>& fan, const ByteImage& mask);

  /// The logarithm of each echo over what is usual for its beam and range. It is 0 where masked.
  [[nodiscard]] Image removed(const Image& image) const;
  [[nodiscard]] bool has_fan() const { return has_fan_; }

 private:
  /// Pixels sorted into beams, or into ranges. Each of those is cut into parts along its length.
  struct Bins {
    Raster<std::vector<std::uint32_t>> members;  ///< a row for each part: enough pixels for a median
    std::vector<Vec2> places;                    ///< of each of `pixels_` among them
  };

  [[nodiscard]] Bins sorted(const std::vector<float>& places, const std::vector<float>& along, int parts) const;
  void subtract_medians(const Bins& bins, Image& level) const;

  bool has_fan_;
  std::vector<std::uint32_t> pixels_;  ///< those that are not masked
  Bins beams_;
  Bins ranges_;
};

}  // namespace driftlab::sonar
