#pragma once

#include "lab/lab.hpp"

namespace driftlab::imu {

LabDefinition definition();

}  // namespace driftlab::imu
