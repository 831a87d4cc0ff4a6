#pragma once

#include "lab/lab.hpp"

namespace driftlab::sonar {

LabDefinition definition();

}  // namespace driftlab::sonar
