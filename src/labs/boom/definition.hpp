#pragma once

#include "lab/lab.hpp"

namespace driftlab::boom_lab {

/// Boats that close a boom round a spill.
LabDefinition definition();

}  // namespace driftlab::boom_lab
