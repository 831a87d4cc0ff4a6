#pragma once

#include "lab/lab.hpp"

namespace driftlab::adaptive_lab {

/// A particle filter that learns its own motion model, beside one that does not and one that is told the truth.
LabDefinition definition();

}  // namespace driftlab::adaptive_lab
