#pragma once

#include <Eigen/Geometry>

namespace driftlab::inline core {

inline constexpr double kStandardGravity = 9.80665;

/// In the sensor's own axes. At rest the accelerometer reads 1 g upwards.
struct ImuSample {
  double time = 0;                                  ///< s
  Eigen::Vector3d accel = Eigen::Vector3d::Zero();  ///< m/s²
  Eigen::Vector3d gyro = Eigen::Vector3d::Zero();   ///< rad/s
};

/// The turn about a vector, by its length.
inline Eigen::Quaterniond rotation_by(const Eigen::Vector3d& turn) {
  const double angle = turn.norm();
  return angle > 0 ? Eigen::Quaterniond(Eigen::AngleAxisd(angle, turn / angle)) : Eigen::Quaterniond::Identity();
}

/// The angle between two directions, exact also when it is small.
inline double angle_between(const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
  return std::atan2(a.cross(b).norm(), a.dot(b));
}

/// How far two attitudes disagree on which way is up. Heading does not count.
inline double tilt_between(const Eigen::Quaterniond& a, const Eigen::Quaterniond& b) {
  return angle_between(a.inverse() * Eigen::Vector3d::UnitZ(), b.inverse() * Eigen::Vector3d::UnitZ());
}

}  // namespace driftlab::inline core
