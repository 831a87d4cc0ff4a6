#pragma once

// Lucas and Kanade's (1981) optical flow, from coarse to fine (Bouguet 2000). It compares a frame with the one before,
// which is blurred and lit alike, so it follows what a patch from long ago no longer matches.

#include <optional>
#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::vision {

class FlowPyramid {
 public:
  FlowPyramid() = default;
  explicit FlowPyramid(const ByteImage& image);

  [[nodiscard]] bool empty() const { return levels_.empty(); }

  /// Where a pixel of this image has gone in the next, which is of the same size. The search starts at `guess`, and
  /// reaches about forty pixels from it.
  [[nodiscard]] std::optional<Vec2> follow(Vec2 pixel, const FlowPyramid& next, Vec2 guess) const;

 private:
  std::vector<Image> levels_;  ///< each half as large as the one before
};

}  // namespace driftlab::vision
