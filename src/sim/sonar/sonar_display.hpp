#pragma once

// What happens to echoes on their way to the screen.

#include <string_view>

#include "driftlab/core/random.hpp"
#include "driftlab/core/raster.hpp"

namespace driftlab::sim {

struct SonarNoise {
  /// 1 is single-look speckle: each echo's power is multiplied by its own exponential draw. 0 is none.
  double speckle = 1;
  /// The deviation of each row's gain, as a logarithm. One row in twenty also picks up electrical noise.
  double stripes = 0.3;
};

/// The amplitude of the echoes, with fresh noise, from 0 to 1. Pixels of exactly 0 stay so.
Image displayed(Image power, const SonarNoise& noise, Random& random);

/// Writes in white with the top left at (x, y). It has digits, capitals and . : -
void burn_text(Image& image, int x, int y, std::string_view text, int scale);

/// Range lines, and ticks down both edges.
void burn_grid(Image& image);

}  // namespace driftlab::sim
