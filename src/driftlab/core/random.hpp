#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "driftlab/core/angle.hpp"

namespace driftlab::inline core {

/// xoshiro128++ (Blackman and Vigna), seeded by SplitMix64. The distributions are our own, because those of the
/// standard library differ between implementations, and a seed has to mean the same run everywhere.
///
/// C++ leaves the order of a call's arguments open: draw into named values, or inside braces.
class Random {
 public:
  using State = std::array<std::uint32_t, 4>;

  /// Different streams of one seed are independent.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) {
    std::uint64_t counter = split_mix(seed) + stream * 0xD1B54A32D192ED03ULL;
    for (std::uint32_t& word : state_) word = static_cast<std::uint32_t>(split_mix(counter) >> 32U);
  }
  explicit Random(const State& state) : state_(state) {}

  std::uint32_t bits() {
    const std::uint32_t result = rotate(state_[0] + state_[3], 7) + state_[0];
    const std::uint32_t shifted = state_[1] << 9U;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate(state_[3], 11);
    return result;
  }

  /// Uniform in (0, 1): never 0, so its logarithm is finite.
  double uniform() { return (bits() + 0.5) * 0x1p-32; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }

  /// Uniform in 0 ... count - 1.
  std::size_t index(std::size_t count) { return static_cast<std::size_t>((std::uint64_t{bits()} * count) >> 32U); }

  /// Standard normal, by the Box-Muller transform.
  double normal() {
    if (has_spare_) {
      has_spare_ = false;
      return spare_;
    }
    const double radius = std::sqrt(-2 * std::log(uniform()));
    const double angle = kTwoPi * uniform();
    spare_ = radius * std::sin(angle);
    has_spare_ = true;
    return radius * std::cos(angle);
  }

 private:
  static std::uint32_t rotate(std::uint32_t word, unsigned by) { return (word << by) | (word >> (32 - by)); }

  static std::uint64_t split_mix(std::uint64_t& counter) {
    std::uint64_t z = counter += 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBULL;
    return z ^ (z >> 31U);
  }

  State state_{};
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace driftlab::inline core
