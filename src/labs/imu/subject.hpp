#pragma once

#include "driftlab/inertial/rest_noise.hpp"
#include "labs/imu/estimators.hpp"
#include "labs/imu/live_feed.hpp"

namespace driftlab::imu_lab {

/// A run as its results and its pictures read it.
struct Subject {
  const io::ImuRecording& recording;
  const Estimators& estimators;
  const LiveFeed* feed = nullptr;
  inertial::RestNoise& noise;
};

}  // namespace driftlab::imu_lab
