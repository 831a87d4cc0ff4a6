#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::inline core {

struct TimedPose {
  double time = 0;
  Pose pose;
};

/// Poses in time order.
using Trajectory = std::vector<TimedPose>;

/// The pose at `time`, interpolated. There is none outside the trajectory, or inside a gap longer than `longest_gap`.
inline std::optional<Pose> pose_at(const Trajectory& trajectory, double time, double longest_gap = 5) {
  const auto after = std::lower_bound(trajectory.begin(), trajectory.end(), time,
                                      [](const TimedPose& sample, double t) { return sample.time < t; });
  if (after == trajectory.end()) return std::nullopt;
  if (after->time == time) return after->pose;
  if (after == trajectory.begin()) return std::nullopt;
  const TimedPose& before = *(after - 1);
  const double gap = after->time - before.time;
  if (gap > longest_gap) return std::nullopt;
  return interpolate(before.pose, after->pose, (time - before.time) / gap);
}

}  // namespace driftlab::inline core
