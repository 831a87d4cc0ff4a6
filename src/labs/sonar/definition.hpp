#pragma once

#include "lab/lab.hpp"

namespace driftlab::sonar_lab {

LabDefinition definition();

}  // namespace driftlab::sonar_lab
