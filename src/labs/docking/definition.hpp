#pragma once

#include "lab/lab.hpp"

namespace driftlab::docking {

/// A boat that docks with another by sight.
LabDefinition definition();

}  // namespace driftlab::docking
