#pragma once

// Follows a patch of colour by mean-shift, with a window that adapts to its size (Bradski 1998).

#include <optional>

#include "driftlab/core/colour_image.hpp"

namespace driftlab::vision {

class ColourTracker {
 public:
  /// Learns which colours are commoner inside the box than around it.
  ColourTracker(const ColourImage& image, const Box& box);

  /// Where it is now, or nothing if it is lost.
  std::optional<Box> track(const ColourImage& image);
  void move(Vec2 shift) { box_ = {box_.low + shift, box_.high + shift}; }

 private:
  static constexpr int kLevels = 16;

  /// By the shares of red and green, which shade and glare change less than they do the brightness.
  static std::size_t bin_of(const std::array<std::uint8_t, 3>& colour);

  std::array<float, kLevels * kLevels> weights_{};
  Box box_;
  double usual_fill_ = 0;
};

}  // namespace driftlab::vision
