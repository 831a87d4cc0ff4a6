#pragma once

// What a path's travel says about its headings.

#include "driftlab/core/trajectory.hpp"
#include "driftlab/models/motion/odometry.hpp"

namespace driftlab::io {

/// Positive if the poses face the way that odometry says they travel, negative if they face backwards.
double heading_agreement(const Trajectory& truth, const models::Odometry& odometry);

/// Gives each pose the heading from which the odometry's next stretch leads where the path goes.
void infer_headings(Trajectory& truth, const models::Odometry& odometry);

}  // namespace driftlab::io
