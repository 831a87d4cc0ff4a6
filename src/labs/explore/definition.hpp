#pragma once

#include "lab/lab.hpp"

namespace driftlab::explore_lab {

/// An AUV that maps a tank with a forward-looking sonar, and chooses where to look.
LabDefinition definition();

}  // namespace driftlab::explore_lab
