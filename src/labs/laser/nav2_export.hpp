#pragma once

#include "labs/laser/comparison.hpp"

namespace driftlab::laser_lab {

/// The learned model as a parameter file of Nav2's AMCL.
std::string to_nav2_yaml(const Comparison& comparison, const std::vector<std::string>& warnings);

}  // namespace driftlab::laser_lab
