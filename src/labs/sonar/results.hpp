#pragma once

#include "lab/lab.hpp"
#include "labs/sonar/subject.hpp"

namespace driftlab::sonar_lab {

Json results_of(const Subject& subject);

/// They refer to the subject's run and line. `utm_zone` is 0 if it is not known.
std::vector<Output> outputs_of(const Subject& subject, int utm_zone);

}  // namespace driftlab::sonar_lab
