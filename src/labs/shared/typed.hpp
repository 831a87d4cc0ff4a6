#pragma once

// Text parameters that hold what the user drags: places, poses and lists of them.

#include "driftlab/core/geometry.hpp"
#include "lab/parameters.hpp"

namespace driftlab {

/// The numbers of a list like "1,2,3", or none if any is malformed or larger than `limit`.
std::vector<double> parse_numbers(std::string_view text, double limit);

/// "x,y,theta", within `limit` of the origin. `others` names what else the parameter takes. Throws InputError.
Pose parse_pose(const std::string& key, const std::string& text, double limit = 1000, const std::string& others = "");
/// To a centimetre and a hundredth of a radian.
std::string format_pose(const Pose& pose);
Parameter pose_parameter(Parameter::Name name, std::string initial, double limit = 1000);
inline Pose pose_of(const Parameters& parameters, const std::string& key) {
  return parse_pose(key, parameters.text(key), HUGE_VAL);
}

/// `value`, kept within the range of the parameter `key`, as a setting of it.
Settings::value_type setting(const Parameters& parameters, const std::string& key, double value, int decimals = 2);

/// The place of the parameter's value among its choices, as the enumeration that lists them in the same order.
std::size_t choice_index(const Parameters& parameters, const std::string& key);
template <class Enum>
Enum choice_of(const Parameters& parameters, const std::string& key) {
  return static_cast<Enum>(choice_index(parameters, key));
}

}  // namespace driftlab
