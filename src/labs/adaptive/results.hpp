#pragma once

#include "lab/lab.hpp"
#include "labs/adaptive/scores.hpp"

namespace driftlab::adaptive_lab {

Json results_of(const Comparison& comparison, const Scores& scores);
std::vector<Output> outputs_of(const Comparison& comparison);
std::vector<std::string> warnings_of(const Comparison& comparison, const Scores& scores);

}  // namespace driftlab::adaptive_lab
