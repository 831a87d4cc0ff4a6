#include "labs/adaptive/recording.hpp"

#include <algorithm>
#include <cmath>

namespace driftlab::adaptive {
namespace {

/// Sightings this close together, in seconds, share a step.
constexpr double kTogether = 0.02;

void add_step(std::vector<Step>& steps, double to) {
  steps.push_back({steps.empty() ? 0 : steps.back().to, to, {}});
}

/// Adds empty steps until `time` is within one step.
void coast_towards(std::vector<Step>& steps, double time, double longest_step) {
  for (;;) {
    const double now = steps.empty() ? 0 : steps.back().to;
    if (time - now <= longest_step + 1e-6) return;
    add_step(steps, now + longest_step);
  }
}

}  // namespace

std::optional<Pose> Recording::true_start() const {
  if (!truth.empty() && truth.front().time > 0 && truth.front().time <= 1) return truth.front().pose;
  return pose_at(truth, 0);
}

Recording record_log(RobotLog log, double longest_step) {
  Recording recording;
  recording.epoch = log.odometry.start_time();
  recording.duration = log.odometry.end_time() - recording.epoch;
  recording.odometry = log.odometry.shifted(-recording.epoch);

  Box map;
  for (const auto& [id, position] : log.landmarks) map.include(position);
  recording.origin = {std::round(map.centre().x / 1000) * 1000, std::round(map.centre().y / 1000) * 1000};
  for (const auto& [id, position] : log.landmarks) {
    recording.landmarks.push_back(position - recording.origin);
    recording.landmark_ids.push_back(id);
  }
  for (const auto& [time, pose] : log.truth) {
    recording.truth.push_back({time - recording.epoch, {pose.position - recording.origin, pose.heading}});
  }

  std::vector<Step>& steps = recording.steps;
  for (auto first = log.sightings.begin(); first != log.sightings.end();) {
    const auto last = std::find_if(first, log.sightings.end(),
                                   [&](const TimedSighting& next) { return next.time > first->time + kTogether; });
    const double time = std::max((last - 1)->time - recording.epoch, 1e-3);
    coast_towards(steps, time, longest_step);
    add_step(steps, time);
    for (; first != last; ++first) {
      Sighting& sighting = steps.back().sightings.emplace_back(first->sighting);
      sighting.position = sighting.position - recording.origin;
    }
  }
  coast_towards(steps, recording.duration, longest_step);
  if (recording.duration > steps.back().to + 1e-6) add_step(steps, recording.duration);
  recording.duration = steps.back().to;

  recording.format = log.format;
  recording.robot = log.robot;
  recording.warnings = std::move(log.warnings);
  return recording;
}

}  // namespace driftlab::adaptive
