#pragma once

#include <string>

#include "driftlab/core/trajectory.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::io {

/// A ROS 2 bag in MCAP with /scan, /odom, /tf, /tf_static and, if there is a truth, /ground_truth. Times have to be
/// positive or zero.
std::string to_laser_bag(const std::vector<models::LaserSweep>& sweeps, const Trajectory& odometry,
                         const Pose& robot_from_laser, const Trajectory& truth);

}  // namespace driftlab::io
