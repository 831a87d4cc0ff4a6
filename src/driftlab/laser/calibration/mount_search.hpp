#pragma once

#include "driftlab/laser/calibration/hand_eye.hpp"

namespace driftlab::laser {

/// A first calibration, which needs no map and trusts nothing that is stated. It tries every way up, yaw and delay on
/// pairs of scans, matches the pairs from the best of those, and fits the calibration to the matches.
/// `clock_offset` is a second delay to search about, beside the stated one.
RobotCalibration search_mount(const std::vector<models::LaserSweep>& sweeps, const ScanOdometry& odometry,
                              const RobotCalibration& stated, double clock_offset = 0);

}  // namespace driftlab::laser
