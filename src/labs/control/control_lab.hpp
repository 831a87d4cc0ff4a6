#pragma once

#include "lab/lab.hpp"

namespace driftlab::control_lab {

std::unique_ptr<Lab> create_lab(const Setup& setup);

}  // namespace driftlab::control_lab
