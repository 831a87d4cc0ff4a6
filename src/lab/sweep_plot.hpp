#pragma once

#include "driftlab/core/intervals.hpp"
#include "lab/parameters.hpp"
#include "lab/scene.hpp"

namespace driftlab {

/// One result of a sweep, for each value of its parameter.
struct SweepCurve {
  const Parameter* parameter = nullptr;
  std::string result;
  std::vector<std::string> values;
  std::vector<Interval> means;

  /// Other values stand at 1, 2, 3 ...
  [[nodiscard]] bool numeric() const { return std::holds_alternative<double>(parameter->initial); }
};

scene::Plot sweep_plot(const SweepCurve& curve);
std::string sweep_svg(const SweepCurve& curve);

}  // namespace driftlab
