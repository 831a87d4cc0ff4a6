#pragma once

#include "lab/lab.hpp"

namespace driftlab::auv {

LabDefinition definition();

}  // namespace driftlab::auv
