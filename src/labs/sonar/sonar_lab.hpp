#pragma once

#include "lab/lab.hpp"

namespace driftlab::sonar_lab {

std::unique_ptr<Lab> create_lab(const Setup& setup);

}  // namespace driftlab::sonar_lab
