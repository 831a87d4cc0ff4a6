#include "driftlab/io/logs/stepped_log.hpp"

#include <algorithm>

namespace driftlab::io {
namespace {

/// Observations this close together, in seconds, share a step.
constexpr double kTogether = 0.02;

void add_step(std::vector<models::Step>& steps, double to) {
  steps.push_back({steps.empty() ? 0 : steps.back().to, to, {}});
}

/// Adds empty steps until `time` is within one step.
void coast_towards(std::vector<models::Step>& steps, double time, double longest_step) {
  for (;;) {
    const double now = steps.empty() ? 0 : steps.back().to;
    if (time - now <= longest_step + 1e-6) return;
    add_step(steps, now + longest_step);
  }
}

/// Whole kilometres near the landmarks, or else near whatever has a position.
Vec2 origin_of(const RobotLog& log) {
  Box map;
  for (const auto& [id, position] : log.landmarks) map.include(position);
  for (const auto& [time, observation] : log.observations) {
    if (log.landmarks.empty() && observation.kind == models::Observation::Kind::kFix) map.include(observation.position);
  }
  if (map.empty()) map.include(log.truth.empty() ? Vec2() : log.truth.front().pose.position);
  return {std::round(map.centre().x / 1000) * 1000, std::round(map.centre().y / 1000) * 1000};
}

}  // namespace

std::optional<Pose> SteppedLog::true_start() const {
  if (!truth.empty() && truth.front().time > 0 && truth.front().time <= 1) return truth.front().pose;
  return pose_at(truth, 0);
}

std::map<int, Vec2> SteppedLog::landmarks_by_id() const {
  std::map<int, Vec2> map;
  for (std::size_t i = 0; i < landmarks.size(); ++i) map[landmark_ids[i]] = landmarks[i];
  return map;
}

SteppedLog cut_into_steps(RobotLog log, double longest_step) {
  SteppedLog stepped;
  stepped.epoch = log.odometry.start_time();
  stepped.duration = log.odometry.end_time() - stepped.epoch;
  stepped.odometry = log.odometry.shifted(-stepped.epoch);

  for (const double time : log.doubtful_odometry) stepped.doubtful_odometry.push_back(time - stepped.epoch);
  stepped.origin = origin_of(log);
  for (const auto& [id, position] : log.landmarks) {
    stepped.landmarks.push_back(position - stepped.origin);
    stepped.landmark_ids.push_back(id);
  }
  for (const auto& [time, pose] : log.truth) {
    stepped.truth.push_back({time - stepped.epoch, {pose.position - stepped.origin, pose.heading}});
  }

  std::vector<models::Step>& steps = stepped.steps;
  for (auto first = log.observations.begin(); first != log.observations.end();) {
    const auto last = std::find_if(first, log.observations.end(),
                                   [&](const TimedObservation& next) { return next.time > first->time + kTogether; });
    const double time = std::max((last - 1)->time - stepped.epoch, 1e-3);
    coast_towards(steps, time, longest_step);
    add_step(steps, time);
    for (; first != last; ++first) {
      models::Observation& observation = steps.back().sightings.emplace_back(first->observation);
      observation.position = observation.position - stepped.origin;
    }
  }
  coast_towards(steps, stepped.duration, longest_step);
  if (stepped.duration > steps.back().to + 1e-6) add_step(steps, stepped.duration);
  stepped.duration = steps.back().to;

  stepped.format = log.format;
  stepped.robot = log.robot;
  stepped.warnings = std::move(log.warnings);
  static_cast<LogNotes&>(stepped) = std::move(log);
  return stepped;
}

}  // namespace driftlab::io
