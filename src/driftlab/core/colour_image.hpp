#pragma once

#include <array>

#include "driftlab/core/raster.hpp"

namespace driftlab::inline core {

using ColourImage = Raster<std::array<std::uint8_t, 3>>;

inline ByteImage brightness_of(const ColourImage& image) {
  ByteImage grey(image.width, image.height);
  for (std::size_t i = 0; i < grey.pixels.size(); ++i) {
    const auto [red, green, blue] = image.pixels[i];
    grey.pixels[i] = static_cast<std::uint8_t>((77 * red + 150 * green + 29 * blue) / 256);
  }
  return grey;
}

}  // namespace driftlab::inline core
