#pragma once

#include "lab/lab.hpp"

namespace driftlab::control_lab {

/// Getting a robot to a pose: by a path planned beforehand, and by feedback.
LabDefinition definition();

}  // namespace driftlab::control_lab
