#pragma once

// Correlative scan matching (Olson 2009): every pose of a window is tried, so it needs no good guess.

#include "driftlab/core/raster.hpp"
#include "driftlab/laser/slam/surfels.hpp"

namespace driftlab::laser {

class CorrelativeMatcher {
 public:
  struct Window {
    Pose centre;
    double reach = 0;  ///< m either way
    double turn = 0;   ///< rad either way
  };
  struct Peak {
    Pose pose;
    double score = 0;
    double runner_up = 0;  ///< the best score over half a metre from it
  };

  /// Draws the surfels within `radius` of `centre` into a grid, blurred by about a `cell`.
  CorrelativeMatcher(const Surfels& surfels, Vec2 centre, double radius, double cell);

  /// From 0 to 1: how much of the scan lies on something.
  [[nodiscard]] double score(const Surfels& scan, const Pose& pose) const;
  /// Of poses that score about alike, as along a corridor, it prefers the one nearest to the centre.
  [[nodiscard]] Peak search(const Surfels& scan, const Window& window) const;

 private:
  /// Adds a point's level at each shift of the window.
  void add_shifts(Vec2 point, Raster<std::uint16_t>& sums) const;
  [[nodiscard]] Vec2 in_cells(Vec2 point) const { return (point - corner_) * (1 / cell_); }

  Vec2 corner_;
  double cell_;
  ByteImage levels_;
};

}  // namespace driftlab::laser
