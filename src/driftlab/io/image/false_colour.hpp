#pragma once

#include "driftlab/io/image/image_file.hpp"

namespace driftlab::io {

/// How a display turned echo strength into colour.
enum class Colouring {
  kBrightness,  ///< stronger is brighter: grey, bronze, hot, viridis
  kRainbow,     ///< from blue through green to red, which is brightest in the middle: jet, turbo
};

Colouring guess_colouring(const DecodedImage& image);

/// Echo strength from 0 to 1.
Image to_intensity(DecodedImage image, Colouring colouring);

}  // namespace driftlab::io
