#pragma once

// What a finished run says about the robot and about the log, and how far it can be trusted.

#include <map>

#include "driftlab/core/intervals.hpp"
#include "driftlab/landmarks/diagnosis.hpp"
#include "labs/adaptive/scores.hpp"

namespace driftlab::adaptive_lab {

struct Assessment {
  /// 95%, by a field's key. One that the run cannot show has none, and one that is not estimated has no entry.
  std::map<std::string, std::optional<Interval>> intervals;
  std::vector<landmarks::LandmarkMisfit> landmarks;
  std::vector<landmarks::MotionMisfit> motions;  ///< the worst first

  Assessment() = default;
  Assessment(const Comparison& comparison, const Usage& usage);

  [[nodiscard]] std::optional<Interval> interval(const std::string& key) const {
    return intervals.contains(key) ? intervals.at(key) : std::nullopt;
  }
};

}  // namespace driftlab::adaptive_lab
