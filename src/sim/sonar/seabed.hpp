#pragma once

#include <cstdint>

#include "driftlab/core/geometry.hpp"

namespace driftlab::sim {

/// A round patch of smooth mud, in which a sonar finds nothing to match.
struct Mud {
  Vec2 centre;
  double radius = 0;
};

/// An endless level seabed of sand and gravel, with fields of ripples and of rocks. Nothing is stored: each point is
/// worked out from the seed.
class Seabed {
 public:
  struct Ground {
    double height = 0;        ///< m
    double reflectivity = 1;  ///< about 1
  };

  explicit Seabed(std::uint32_t seed, Mud mud = {}) : seed_(seed), mud_(mud) {}

  [[nodiscard]] Ground at(Vec2 place) const;

 private:
  [[nodiscard]] std::uint32_t hash(int x, int y, std::uint32_t layer) const;
  /// From -1 to 1, changing smoothly over `size` metres.
  [[nodiscard]] double noise(Vec2 place, double size, std::uint32_t layer) const;
  [[nodiscard]] double rock_height(Vec2 place) const;

  std::uint32_t seed_;
  Mud mud_;
};

}  // namespace driftlab::sim
