#pragma once

#include "driftlab/core/imu_sample.hpp"

namespace driftlab::inertial {

/// Notices, from the past alone, that the measurements have stopped changing. A steady turn about the vertical looks
/// the same, and only something that knows the gyro's bias can tell the two apart.
class RestDetector {
 public:
  void add(const ImuSample& sample, double duration);

  /// s
  [[nodiscard]] double steady_for() const { return steady_for_; }
  /// Over about the last half second.
  [[nodiscard]] const Eigen::Vector3d& mean_gyro() const { return mean_.gyro; }

 private:
  ImuSample mean_;
  ImuSample anchor_;  ///< the mean when the measurements had just become steady
  double age_ = 0;
  double steady_for_ = 0;
};

}  // namespace driftlab::inertial
