#pragma once

#include "labs/laser/scores.hpp"

namespace driftlab::laser_lab {

Json results_of(const Comparison& comparison);
std::vector<Output> outputs_of(const Comparison& comparison);
std::vector<std::string> warnings_of(const Comparison& comparison);

}  // namespace driftlab::laser_lab
