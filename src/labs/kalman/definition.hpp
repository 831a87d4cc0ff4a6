#pragma once

#include "lab/lab.hpp"

namespace driftlab::kalman_lab {

/// From the Bayes filter to an EKF that an IMU drives.
LabDefinition definition();

}  // namespace driftlab::kalman_lab
