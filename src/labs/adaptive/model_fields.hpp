#pragma once

#include <functional>
#include <string>
#include <vector>

#include "driftlab/models/motion/robot_model.hpp"

namespace driftlab::adaptive_lab {

/// One number of a RobotModel, as results, tables and plots name it.
struct ModelField {
  enum class Needs { kNothing, kRanges, kBearings, kBoth, kFixes };

  std::string group;
  std::string key;
  std::string label;
  std::string unit;
  std::string meaning;
  std::function<double(const models::RobotModel&)> value;
  bool logarithmic = false;
  Needs needs = Needs::kNothing;
  bool positive = logarithmic;  ///< it is a variance or a deviation

  [[nodiscard]] std::string title() const { return unit.empty() ? label : label + " (" + unit + ")"; }
};

/// The first nine are the motion variances: forward, turn and slip, each per speed², per turn rate² and constant.
const std::vector<ModelField>& model_fields();

}  // namespace driftlab::adaptive_lab
