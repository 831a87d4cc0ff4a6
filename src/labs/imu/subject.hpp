#pragma once

#include "filters/allan.hpp"
#include "labs/imu/estimators.hpp"
#include "labs/imu/live_feed.hpp"

namespace driftlab::imu {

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
  void update(const Recording& recording, const Calibrator& calibrator, double growth);
};

/// A run as its results and its pictures read it.
struct Subject {
  const Recording& recording;
  const Estimators& estimators;
  const LiveFeed* feed = nullptr;
  RestNoise& noise;
};

}  // namespace driftlab::imu
