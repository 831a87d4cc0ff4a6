#pragma once

#include <deque>

#include "driftlab/inertial/allan.hpp"
#include "driftlab/inertial/imu_calibration.hpp"

namespace driftlab::inertial {

/// The Allan deviations of the longest rest.
struct RestNoise {
  std::size_t first = 0;
  std::size_t count = 0;
  double duration = 0;
  /// The accelerometer's x, y and z, then the gyro's.
  std::array<std::vector<AllanPoint>, 6> curves;
  /// The means over the axes. Nothing if the rest is too short.
  std::optional<AllanNoise> accel;
  std::optional<AllanNoise> gyro;

  /// Does nothing unless the rest is another one, or has grown by over this share.
  void update(const std::deque<ImuSample>& samples, bool has_gyro, const Calibrator& calibrator, double growth);
};

}  // namespace driftlab::inertial
