#pragma once

#include <cmath>
#include <initializer_list>

namespace driftlab::inline core {

/// The least of 1, 2 or 5 times a power of ten that is no smaller than `size`.
inline double round_step(double size) {
  const double power = std::pow(10, std::floor(std::log10(size)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= size * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

}  // namespace driftlab::inline core
