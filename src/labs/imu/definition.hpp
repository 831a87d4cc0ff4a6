#pragma once

#include "lab/lab.hpp"

namespace driftlab::imu_lab {

LabDefinition definition();

}  // namespace driftlab::imu_lab
