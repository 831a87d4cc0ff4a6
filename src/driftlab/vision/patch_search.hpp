#pragma once

// MonoSLAM's eyes: corners worth remembering, and the search for a remembered patch.

#include <array>
#include <optional>
#include <vector>

#include "driftlab/core/ellipse_gate.hpp"
#include "driftlab/core/raster.hpp"

namespace driftlab::vision {

struct Corner {
  Vec2 pixel;
  double strength = 0;  ///< grey levels a pixel, in the direction in which they change least
};

/// Shi and Tomasi's (1994) corners in `region`, for a window the size of a patch: local maxima, the strongest first.
std::vector<Corner> find_corners(const ByteImage& image, const Box& region, double least_strength);

/// A square of pixels about a landmark, as it should look now.
class Patch {
 public:
  static constexpr int kSide = 11;
  static constexpr int kReach = kSide / 2;

  /// Cut from `source` about `centre`. A step of one pixel along its rows is `across` there, and one down is `down`.
  Patch(const ByteImage& source, Vec2 centre, Vec2 across = {1, 0}, Vec2 down = {0, 1});

  [[nodiscard]] const ByteImage& levels() const { return levels_; }
  /// Normalised cross-correlation, from -1 to 1, with the square about a pixel. That has to lie within the image.
  [[nodiscard]] float correlation(const ByteImage& image, int x, int y) const;

  struct Match {
    Vec2 pixel;
    double correlation = -1;
    double runner_up = -1;  ///< of the best place that is not part of the same peak
  };
  /// The best place within `deviations` of any of the gates, to a fraction of a pixel.
  [[nodiscard]] Match search(const ByteImage& image, std::span<const EllipseGate> gates, double deviations) const;
  /// The same, but near these corners only: for a search too wide to try every pixel.
  [[nodiscard]] Match search(const ByteImage& image, std::span<const Corner> corners) const;

 private:
  struct Tried {
    int x;
    int y;
    float correlation;
  };
  [[nodiscard]] Match best_of(const ByteImage& image, const std::vector<Tried>& tried) const;

  static constexpr int kStride = 12;  ///< a whole number of vectors

  ByteImage levels_;
  std::array<std::int16_t, kSide * kStride> centred_{};  ///< less their mean, in sixteenths
  float sum_ = 0;
  float norm_ = 0;
};

/// The square of `reach` pixels to each side of `centre`. Beyond the image it repeats the edge.
ByteImage cut_square(const ByteImage& image, Vec2 centre, int reach);

/// Each pixel the mean of `factor` by `factor`, with values multiplied by `gain`.
ByteImage shrunk_levels(const Image& image, int factor, float gain);

}  // namespace driftlab::vision
