#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::inline core {

/// A grid of values, row by row from the top. Pixel (x, y) has its centre at (x, y).
template <class Value>
struct Raster {
  int width = 0;
  int height = 0;
  std::vector<Value> pixels;

  Raster() = default;
  Raster(int columns, int rows, Value fill = {})
      : width(columns), height(rows), pixels(static_cast<std::size_t>(columns) * rows, fill) {}

  [[nodiscard]] bool empty() const { return pixels.empty(); }
  [[nodiscard]] Value& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
  [[nodiscard]] const Value& at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }
  [[nodiscard]] std::span<Value> row(int y) { return {&at(0, y), static_cast<std::size_t>(width)}; }
  [[nodiscard]] std::span<const Value> row(int y) const { return {&at(0, y), static_cast<std::size_t>(width)}; }

  /// Bilinear. Outside, it is the value at the nearest edge.
  [[nodiscard]] float sample(Vec2 point) const {
    const double x = std::clamp(point.x, 0.0, width - 1.0);
    const double y = std::clamp(point.y, 0.0, height - 1.0);
    const int left = static_cast<int>(x);
    const int top = static_cast<int>(y);
    const int right = std::min(left + 1, width - 1);
    const int bottom = std::min(top + 1, height - 1);
    const double upper = at(left, top) + (x - left) * (at(right, top) - at(left, top));
    const double lower = at(left, bottom) + (x - left) * (at(right, bottom) - at(left, bottom));
    return static_cast<float>(upper + (y - top) * (lower - upper));
  }
};

/// Intensities, not negative, on any scale.
using Image = Raster<float>;
using ByteImage = Raster<std::uint8_t>;

/// Where an image's pixels lie in a plane whose x runs to the right and whose y runs up the image.
struct ImagePlane {
  Vec2 origin;       ///< in pixels
  Vec2 pixel{1, 1};  ///< the width and height of one, in the plane's unit

  [[nodiscard]] Vec2 from_pixel(Vec2 at) const { return {(at.x - origin.x) * pixel.x, (origin.y - at.y) * pixel.y}; }
  [[nodiscard]] Vec2 to_pixel(Vec2 at) const { return {origin.x + at.x / pixel.x, origin.y - at.y / pixel.y}; }
  /// The length of a displacement, in pixels.
  [[nodiscard]] double pixels_in(Vec2 shift) const { return Vec2{shift.x / pixel.x, shift.y / pixel.y}.norm(); }
  /// For the image in which each pixel stands for `factor` by `factor` of these.
  [[nodiscard]] ImagePlane reduced(int factor) const {
    return {(origin + Vec2{0.5, 0.5}) * (1.0 / factor) - Vec2{0.5, 0.5}, pixel * factor};
  }
};

}  // namespace driftlab::inline core
