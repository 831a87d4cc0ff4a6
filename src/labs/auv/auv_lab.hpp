#pragma once

#include <optional>

#include "lab/lab.hpp"

namespace driftlab::auv_lab {

std::unique_ptr<Lab> create_lab(const Setup& setup);

/// Both throw InputError. The first gives nothing for "random", and the second for "track".
std::optional<double> parse_direction(const std::string& text);
std::optional<Vec2> parse_place(const std::string& text);

}  // namespace driftlab::auv_lab
