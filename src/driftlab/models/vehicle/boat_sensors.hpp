#pragma once

#include <optional>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/imu_sample.hpp"

namespace driftlab::models {

/// s between the steps of a boat's simulation and of its inner loop.
inline constexpr double kBoatTick = 0.025;

/// What a boat's sensors say in one tick.
struct BoatMeasurements {
  ImuSample imu;
  std::optional<Vec2> gps;
  std::optional<Angle> compass;
};

/// The forward camera, and the cube that every boat carries for it to see.
struct BoatCamera {
  static constexpr int kWidth = 640;
  static constexpr int kHeight = 400;
  static constexpr double kFocal = 540;   ///< px
  static constexpr double kAft = 0.15;    ///< m behind the boat's middle
  static constexpr double kAbove = 0.35;  ///< m above the water, level with the middle of a cube
  static constexpr double kCubeSide = 0.5;
  static constexpr double kCubeHeight = 0.4;
};

}  // namespace driftlab::models
