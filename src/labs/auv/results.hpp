#pragma once

#include "lab/lab.hpp"
#include "labs/auv/mission.hpp"

namespace driftlab::auv_lab {

Json results_of(const Mission& mission);

/// They refer to the mission.
std::vector<Output> outputs_of(const Mission& mission);

}  // namespace driftlab::auv_lab
