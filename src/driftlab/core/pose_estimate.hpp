#pragma once

#include <Eigen/Core>

#include "driftlab/core/geometry.hpp"

namespace driftlab::inline core {

/// A pose, or a motion, and the covariance of its x, y and heading.
struct PoseEstimate {
  Pose mean;
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
};

/// Turns x and y of an (x, y, heading) vector.
inline Eigen::Matrix3d planar_rotation(Angle angle) {
  const Vec2 along = unit_vector(angle);
  return (Eigen::Matrix3d() << along.x, -along.y, 0, along.y, along.x, 0, 0, 0, 1).finished();
}

}  // namespace driftlab::inline core
