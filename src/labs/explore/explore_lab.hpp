#pragma once

#include "lab/lab.hpp"

namespace driftlab::explore_lab {

std::unique_ptr<Lab> create_lab(const Setup& setup);

}  // namespace driftlab::explore_lab
