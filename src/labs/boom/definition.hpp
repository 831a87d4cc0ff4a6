#pragma once

#include "lab/lab.hpp"

namespace driftlab::boom {

/// Boats that close a boom round a spill.
LabDefinition definition();

}  // namespace driftlab::boom
