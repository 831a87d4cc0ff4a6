#pragma once

#include "lab/lab.hpp"

namespace driftlab::monoslam_lab {

/// SLAM with one camera, with and without an IMU; and the camera's calibration.
LabDefinition definition();

}  // namespace driftlab::monoslam_lab
