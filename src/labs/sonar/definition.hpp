#pragma once

#include <optional>

#include "lab/lab.hpp"

namespace driftlab::sonar_lab {

LabDefinition definition();

/// The value of the parameter `apex`. Throws InputError unless it is empty or two numbers.
std::optional<Vec2> parse_apex(const std::string& typed);

}  // namespace driftlab::sonar_lab
