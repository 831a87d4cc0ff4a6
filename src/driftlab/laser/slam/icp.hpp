#pragma once

#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/laser/slam/surfels.hpp"

namespace driftlab::laser {

/// What is known of a pose beforehand: a normal distribution that is alike in every direction.
struct PosePrior {
  Pose mean;
  double position_deviation = 1;
  double heading_deviation = 1;

  [[nodiscard]] Eigen::Vector3d information() const {
    return {1 / square(position_deviation), 1 / square(position_deviation), 1 / square(heading_deviation)};
  }
  /// The squared Mahalanobis distance.
  [[nodiscard]] double distance_to(const Pose& pose) const {
    return square((pose.position - mean.position).norm() / position_deviation) +
           square((pose.heading - mean.heading) / heading_deviation);
  }
};

struct IcpResult {
  Pose pose;
  /// Of x, y and heading in the map's axes, from the scan alone. It is singular along a bare corridor.
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  double overlap = 0;  ///< the share of the scan that lies on a surface
};

/// Point-to-line ICP by Gauss-Newton, from `guess`. A robust kernel that narrows leaves out what has moved.
IcpResult align(const SurfaceMap& map, const Surfels& scan, const Pose& guess, const PosePrior& prior,
                int most_steps = 12);

}  // namespace driftlab::laser
