#pragma once

// Two ways to say where a camera goes next: at constant velocity (Davison and others 2007), or as its IMU tells.

#include <span>
#include <vector>

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/core/se3.hpp"

namespace driftlab::models {

/// The thing that carries the camera. With an IMU it is the IMU, and otherwise the camera itself.
///
/// A filter keeps the covariance of small errors about it. The error of a rotation is a turn in the world's axes,
/// applied after it: three numbers, where a quaternion would have four and a covariance that cannot be inverted.
struct Body {
  enum Part : int {
    kPosition = 0,
    kRotation = 3,
    kVelocity = 6,
    kSpin = 9,
    kGyroBias = 9,
    kAccelBias = 12,
    kTilt = 15
  };
  static constexpr int kMostStates = 17;
  using Vector = Eigen::Matrix<double, kMostStates, 1>;
  using Matrix = Eigen::Matrix<double, kMostStates, kMostStates>;

  bool inertial = false;
  Pose3 pose;
  Vector3d velocity = Vector3d::Zero();
  Vector3d spin = Vector3d::Zero();  ///< rad/s, in its own axes; not inertial
  Vector3d gyro_bias = Vector3d::Zero();
  Vector3d accel_bias = Vector3d::Zero();
  /// From a frame whose z is up. Gravity's strength is known, so its error is a tilt of that frame about x and y.
  alignas(kAlignmentOf<Quaterniond>) Quaterniond world_from_level = Quaterniond::Identity();

  [[nodiscard]] int states() const { return inertial ? kMostStates : 12; }
  [[nodiscard]] Vector3d gravity() const { return world_from_level * Vector3d(0, 0, -kStandardGravity); }
  [[nodiscard]] Body plus(const Vector& error) const;
  /// other.plus(minus(other)) is this.
  [[nodiscard]] Vector minus(const Body& other) const;
};

/// One step of a motion model: the mean, the Jacobian of its error, and the covariance that the step adds.
struct Transition {
  Body next;
  alignas(kAlignmentOf<Body::Matrix>) Body::Matrix slope = Body::Matrix::Identity();  ///< the Jacobian
  alignas(kAlignmentOf<Body::Matrix>) Body::Matrix noise = Body::Matrix::Zero();
};

/// The deviations of unknown accelerations, each of which lasts a frame.
struct Agility {
  double linear = 4;   ///< m/s²
  double angular = 6;  ///< rad/s²
};
Transition coast(const Body& body, double duration, const Agility& agility);

/// Densities, as data sheets and Kalibr give them.
struct ImuDensities {
  double gyro = 2e-4;        ///< rad/s/√Hz
  double accel = 4e-3;       ///< m/s²/√Hz
  double gyro_walk = 2e-5;   ///< rad/s²/√Hz
  double accel_walk = 3e-3;  ///< m/s³/√Hz
};

/// What an IMU read in the middle of a short time. It is `blind` if the log has no measurement near it.
struct ImuStep {
  Vector3d accel;
  Vector3d gyro;
  double duration = 0;
  bool blind = false;
};
inline constexpr double kLongestImuStep = 0.1;
/// A step from each measurement to the next, cut off at `from` and `to`. Beyond the log its nearest measurement holds.
std::vector<ImuStep> imu_steps(std::span<const ImuSample> log, double from, double to);

Transition integrate(const Body& body, std::span<const ImuStep> steps, const ImuDensities& densities);

}  // namespace driftlab::models
