#pragma once

// The IMU filter of Kim, Lee, Yang and Shell's boom-docking paper. Each axis of the sensor has its own linear Kalman
// filter over velocity, acceleration, its bias, rate of turn, and its bias.
//
// A measurement is a quantity plus its bias, and as published nothing tells the two apart. Here a disturbance dies away
// within about a second while a bias lasts, and at rest the velocity and the rate are known to be none.

#include <array>

#include "driftlab/inertial/attitude_kalman.hpp"

namespace driftlab::inertial {

class DisturbanceFilter {
 public:
  explicit DisturbanceFilter(const ImuNoise& noise);

  /// `gravity` is what the accelerometer would read at rest in the present attitude.
  void step(const ImuSample& sample, const Eigen::Vector3d& gravity, double duration, bool resting);

  /// Free of gravity and of bias, in the sensor's axes.
  [[nodiscard]] Eigen::Vector3d acceleration() const;

 private:
  using Axis = bayes::Gaussian<5>;

  ImuNoise noise_;
  std::array<Axis, 3> axes_;
};

}  // namespace driftlab::inertial
