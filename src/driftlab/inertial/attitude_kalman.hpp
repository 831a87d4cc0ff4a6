#pragma once

// An error-state Kalman filter for attitude and gyro bias.
//
// It does not take the accelerometer for the direction of gravity, which is wrong whenever the sensor is pushed. It
// integrates it, and is told only that the sensor does not run away. A wrong tilt leaks gravity into the level
// velocity, which then grows without end; a shake or a tap leaves the velocity where it was. So pushes need no
// detecting, however hard they are. What it cannot know is a push that lasts, as in a car that gathers speed.

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/inertial/rest_detector.hpp"

namespace driftlab::inertial {

/// As an Allan deviation gives them.
struct ImuNoise {
  double gyro = 2e-4;       ///< rad/s/√Hz
  double gyro_walk = 5e-5;  ///< rad/s/√s, of the bias
  double accel = 4e-3;      ///< m/s²/√Hz
};

class AttitudeKalman {
 public:
  /// `roaming` is how freely the sensor moves about: the density of its level velocity, in m/s/√Hz.
  AttitudeKalman(const ImuNoise& noise, double roaming, const ImuSample& first);

  void step(const ImuSample& sample, double duration);
  /// After a gap in which the sensor may have been turned. The bias is kept.
  void start_again(const ImuSample& sample);

  [[nodiscard]] const Eigen::Quaterniond& attitude() const { return attitude_; }
  [[nodiscard]] const Eigen::Vector3d& bias() const { return bias_; }
  /// s for which the sensor has lain still.
  [[nodiscard]] double at_rest_for() const { return at_rest_for_; }

 private:
  using Error = bayes::Gaussian<7>;

  void predict(const ImuSample& sample, double duration);
  void absorb_error();

  ImuNoise noise_;
  double roaming_;
  alignas(kAlignmentOf<Eigen::Quaterniond>) Eigen::Quaterniond attitude_ = Eigen::Quaterniond::Identity();
  Eigen::Vector3d bias_ = Eigen::Vector3d::Zero();
  alignas(kAlignmentOf<Eigen::Vector2d>) Eigen::Vector2d velocity_ = Eigen::Vector2d::Zero();
  Error error_;
  RestDetector rest_;
  double at_rest_for_ = 0;
};

}  // namespace driftlab::inertial
