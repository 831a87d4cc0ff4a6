#pragma once

#include "lab/lab.hpp"

namespace driftlab {

/// Every lab, in course order.
const Catalogue& all_labs();

}  // namespace driftlab
