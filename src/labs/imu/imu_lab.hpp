#pragma once

#include <array>

#include "lab/lab.hpp"

namespace driftlab::imu_lab {

std::unique_ptr<Lab> create_lab(const Setup& setup);

/// "x,y,z", each from `low` to `high`. Throws InputError.
std::array<double, 3> parse_vector(const std::string& key, const std::string& text, double low, double high);

}  // namespace driftlab::imu_lab
