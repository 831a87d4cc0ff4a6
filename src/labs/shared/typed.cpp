#include "labs/shared/typed.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab {
namespace {

const Parameter& declaration(const Parameters& parameters, const std::string& key) {
  const std::vector<Parameter>& all = parameters.declared();
  return all.at(std::find_if(all.begin(), all.end(), [&](const Parameter& p) { return p.name.key == key; }) -
                all.begin());
}

}  // namespace

std::vector<double> parse_numbers(std::string_view text, double limit) {
  std::vector<double> numbers;
  for (const std::string_view part : io::split(text, ',')) {
    const auto number = io::parse_number(part);
    if (!number || std::abs(*number) > limit) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

Pose parse_pose(const std::string& key, const std::string& text, double limit, const std::string& others) {
  const std::vector<double> numbers = parse_numbers(text, limit);
  if (numbers.size() == 3) return {{numbers[0], numbers[1]}, Angle(numbers[2])};
  const bool only_too_far = parse_numbers(text, HUGE_VAL).size() == 3;
  throw InputError(
      "parameter " + key,
      io::in_quotes(text) + (only_too_far ? fmt::format(" has a number beyond {}", limit) : " is not a pose"),
      "Use x,y,theta in metres and radians, like 1.5,-2,0.3" + (others.empty() ? "" : ", or " + others));
}

std::string format_pose(const Pose& pose) {
  return fmt::format("{:.2f},{:.2f},{:.2f}", pose.position.x, pose.position.y, pose.heading.radians());
}

Parameter pose_parameter(Parameter::Name name, std::string initial, double limit) {
  const std::string key = name.key;
  return Parameter::text(std::move(name), std::move(initial),
                         [key, limit](const std::string& text) { parse_pose(key, text, limit); });
}

Settings::value_type setting(const Parameters& parameters, const std::string& key, double value, int decimals) {
  const Parameter::Range& range = declaration(parameters, key).range;
  const double scale = std::pow(10.0, decimals);
  return {key, fmt::format("{}", std::clamp(std::round(value * scale) / scale + 0.0, range.low, range.high))};
}

std::size_t choice_index(const Parameters& parameters, const std::string& key) {
  const std::vector<std::string>& choices = declaration(parameters, key).choices;
  return static_cast<std::size_t>(std::find(choices.begin(), choices.end(), parameters.text(key)) - choices.begin());
}

}  // namespace driftlab
