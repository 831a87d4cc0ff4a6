#pragma once

// The AUV of auv_dynamics.hpp at a constant depth, with a thruster across its bow and one across its stern.

#include "driftlab/core/geometry.hpp"

namespace driftlab::models {

/// x, y and yaw, or their rates. The yaw is not wrapped.
struct Planar {
  Vec2 place;
  double yaw = 0;

  Planar operator+(const Planar& other) const { return {place + other.place, yaw + other.yaw}; }
  Planar operator-(const Planar& other) const { return {place - other.place, yaw - other.yaw}; }
  Planar operator*(double factor) const { return {place * factor, yaw * factor}; }
  [[nodiscard]] Pose pose() const { return {place, Angle(yaw)}; }
};

/// All in the world's axes.
struct PlanarMotion {
  Planar at;
  Planar velocity;
  Planar acceleration;
};

/// N. The last two push to port.
struct Thrusts {
  double main = 0;
  double bow = 0;
  double stern = 0;
};

struct HoverDynamics {
  static constexpr double kLength = 1.6;  ///< m
  static constexpr double kRadius = 0.1;  ///< of the hull
  static constexpr double kArm = 0.5;     ///< from the middle to a thruster

  double most_main = 15;  ///< N ahead; astern it is half
  double most_cross = 20;

  /// Inverse dynamics: the thrusts that a motion needs.
  [[nodiscard]] static Thrusts thrusts_for(const PlanarMotion& motion);
  /// Forward dynamics, by the midpoint rule.
  [[nodiscard]] static PlanarMotion advanced(const PlanarMotion& motion, const Thrusts& thrusts, double duration);

  /// The largest share of its limit that a thruster is asked for.
  [[nodiscard]] double load(const Thrusts& thrusts) const;
  [[nodiscard]] Thrusts limited(const Thrusts& thrusts) const;
};

}  // namespace driftlab::models
