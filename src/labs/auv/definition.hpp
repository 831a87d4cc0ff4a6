#pragma once

#include "lab/lab.hpp"

namespace driftlab::auv_lab {

LabDefinition definition();

}  // namespace driftlab::auv_lab
