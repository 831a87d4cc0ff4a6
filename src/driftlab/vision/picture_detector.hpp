#pragma once

// Finds a known picture anywhere in an image: FAST keypoints, SIFT descriptors, and PROSAC.

#include <array>
#include <optional>

#include "driftlab/core/raster.hpp"

namespace driftlab::vision {

struct Detection {
  std::vector<Vec2> keypoints;
  std::vector<Vec2> inliers;
  std::optional<std::array<Vec2, 4>> outline;  ///< of the picture, if it was found
};

class PictureDetector {
 public:
  /// FAST knows no scale or direction, so the picture is learned at many sizes, and turned by each of `turns`.
  PictureDetector(const ByteImage& picture, const std::vector<double>& turns);

  /// How many keypoints it knows. With few it finds nothing.
  [[nodiscard]] std::size_t size() const { return places_.size(); }
  [[nodiscard]] Detection detect(const ByteImage& image) const;

 private:
  Vec2 size_;
  std::vector<Vec2> places_;  ///< in the picture
  std::vector<double> scales_;
  std::vector<float> descriptors_;
};

}  // namespace driftlab::vision
