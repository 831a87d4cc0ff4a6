#pragma once

#include "labs/imu/subject.hpp"

namespace driftlab::imu_lab {

Json results_of(const Subject& subject);

/// They refer to the subject's recording and estimators.
std::vector<Output> outputs_of(const Subject& subject);

}  // namespace driftlab::imu_lab
