#pragma once

#include "labs/imu/subject.hpp"

namespace driftlab::imu {

Json results_of(const Subject& subject);

/// They refer to the subject's recording and estimators.
std::vector<Output> outputs_of(const Subject& subject);

}  // namespace driftlab::imu
