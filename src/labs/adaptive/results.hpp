#pragma once

#include "lab/lab.hpp"
#include "labs/adaptive/assessment.hpp"

namespace driftlab::adaptive_lab {

Json results_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment);
/// What is referred to has to outlive them.
std::vector<Output> outputs_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment);
std::vector<std::string> warnings_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment);

}  // namespace driftlab::adaptive_lab
