#pragma once

// Poses and small turns in three dimensions.

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/core/imu_sample.hpp"

namespace driftlab::inline core {

using Eigen::Matrix3d;
using Eigen::Quaterniond;
using Eigen::Vector2d;
using Eigen::Vector3d;

/// A change of frame: world_from_body * point_in_body is that point in the world.
struct Pose3 {
  alignas(kAlignmentOf<Quaterniond>) Quaterniond rotation = Quaterniond::Identity();
  Vector3d position = Vector3d::Zero();

  Vector3d operator*(const Vector3d& point) const { return position + rotation * point; }
  Pose3 operator*(const Pose3& other) const { return {rotation * other.rotation, *this * other.position}; }
  [[nodiscard]] Pose3 inverse() const { return {rotation.conjugate(), -(rotation.conjugate() * position)}; }
};

struct TimedPose3 {
  double time = 0;
  Pose3 pose;
};

/// cross_matrix(a) * b is a × b.
inline Matrix3d cross_matrix(const Vector3d& a) {
  Matrix3d matrix;
  matrix << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return matrix;
}

/// rotation_by(turn_of(rotation)) is that rotation.
inline Vector3d turn_of(const Quaterniond& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

/// rotation_by(turn + small) is rotation_by(left_jacobian(turn) * small) * rotation_by(turn): the left Jacobian.
inline Matrix3d left_jacobian(const Vector3d& turn) {
  const double angle = turn.norm();
  const Matrix3d across = cross_matrix(turn);
  const bool small = angle < 1e-4;
  const double first = small ? 0.5 : (1 - std::cos(angle)) / (angle * angle);
  const double second = small ? 1.0 / 6 : (angle - std::sin(angle)) / (angle * angle * angle);
  return Matrix3d::Identity() + first * across + second * across * across;
}

}  // namespace driftlab::inline core
