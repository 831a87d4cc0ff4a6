#pragma once

#include "lab/lab.hpp"

namespace driftlab::laser_lab {

/// Monte Carlo localisation with a laser in a grid map, which learns the parameters of Nav2's AMCL; and mapping.
LabDefinition definition();

}  // namespace driftlab::laser_lab
