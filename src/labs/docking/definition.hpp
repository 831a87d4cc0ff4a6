#pragma once

#include "lab/lab.hpp"

namespace driftlab::docking_lab {

/// A boat that docks with another by sight.
LabDefinition definition();

}  // namespace driftlab::docking_lab
