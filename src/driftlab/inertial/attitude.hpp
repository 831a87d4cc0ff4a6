#pragma once

// Three simple ways to an attitude, world_from_sensor with z up. None of them can know north.

#include "driftlab/core/imu_sample.hpp"

namespace driftlab::inertial {

/// Exact over a moment, but every error stays for ever.
inline Eigen::Quaterniond turned_by_gyro(const Eigen::Quaterniond& attitude, const Eigen::Vector3d& gyro,
                                         double duration) {
  return (attitude * rotation_by(gyro * duration)).normalized();
}

/// Tips the attitude this `fraction` of the way to where the accelerometer points up. With a fraction of 1 it never
/// drifts, but takes every push for a tilt.
inline Eigen::Quaterniond levelled(const Eigen::Quaterniond& attitude, const Eigen::Vector3d& accel,
                                   double fraction = 1) {
  const Eigen::Vector3d seen = attitude * accel;
  const Eigen::Vector3d axis = seen.cross(Eigen::Vector3d::UnitZ());
  const double angle = angle_between(seen, Eigen::Vector3d::UnitZ());
  // Upside down, any level axis will do.
  const Eigen::Vector3d about = axis.norm() > 1e-12 ? axis.normalized() : Eigen::Vector3d::UnitX();
  return (rotation_by(about * angle * fraction) * attitude).normalized();
}

/// The gyro for what is quicker than the time constant, and the accelerometer for what is slower.
inline Eigen::Quaterniond complementary_step(const Eigen::Quaterniond& attitude, const ImuSample& sample,
                                             double duration, double time_constant) {
  return levelled(turned_by_gyro(attitude, sample.gyro, duration), sample.accel, duration / (time_constant + duration));
}

}  // namespace driftlab::inertial
