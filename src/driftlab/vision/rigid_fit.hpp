#pragma once

#include <optional>
#include <vector>

#include "driftlab/core/pose_estimate.hpp"

namespace driftlab::vision {

/// One thing as two frames see it, each in its own plane.
struct PointPair {
  Vec2 earlier;
  Vec2 later;
};

struct RigidFitOptions {
  Vec2 pixel{1, 1};      ///< the width and height of a pixel in the planes' unit: errors are round in pixels
  double tolerance = 2;  ///< px
  int trials = 600;
};

struct RigidFit {
  PoseEstimate earlier_from_later;
  std::vector<std::size_t> inliers;
};

/// RANSAC on two pairs at a time, then least squares on those that agree. Nothing if fewer than three do.
std::optional<RigidFit> fit_rigid(const std::vector<PointPair>& pairs, const RigidFitOptions& options);

/// The indices of the pairs that agree with a motion.
std::vector<std::size_t> inliers_of(const std::vector<PointPair>& pairs, const Pose& earlier_from_later,
                                    const RigidFitOptions& options);

}  // namespace driftlab::vision
