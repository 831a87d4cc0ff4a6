#pragma once

#include "driftlab/io/imu/imu_mapping.hpp"

namespace driftlab::io {

/// Sets the gyro's unit, and swaps or negates its axes if they are plainly not the accelerometer's. What the log states
/// is checked against the motion too. The mapping has its time and its acceleration, or questions about them.
void find_gyro(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping);

}  // namespace driftlab::io
