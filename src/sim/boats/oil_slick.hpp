#pragma once

// Oil as particles that drift, spread and are stopped by booms.

#include "driftlab/core/random.hpp"
#include "sim/boats/boom_line.hpp"

namespace driftlab::sim {

class OilSlick {
 public:
  /// m/s of water across a boom, beyond which oil is drawn under it.
  static constexpr double kEntrainment = 0.35;

  /// A few blobs about the origin, within about `radius`.
  OilSlick(std::size_t count, double radius, std::uint32_t seed);

  /// `spreading` is a diffusivity, in m²/s. Nothing may move more than a few decimetres in a step.
  void step(Vec2 drift, Vec2 water, double spreading, const std::vector<const BoomLine*>& booms, double duration);

  [[nodiscard]] const std::vector<Vec2>& particles() const { return particles_; }
  [[nodiscard]] Vec2 centre() const;
  /// The share that is inside a closed line.
  [[nodiscard]] double share_inside(const std::vector<Vec2>& polygon) const;

 private:
  Random random_;
  std::vector<Vec2> particles_;
  std::vector<double> clearances_;  ///< no boom is nearer than this to the particle
  std::size_t booms_ = 0;
};

}  // namespace driftlab::sim
