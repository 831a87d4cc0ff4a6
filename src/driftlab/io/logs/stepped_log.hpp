#pragma once

#include <optional>

#include "driftlab/io/logs/robot_log.hpp"

namespace driftlab::io {

/// A log as a filter takes it. Times count from `epoch` and positions from `origin`, since particles are single
/// precision and a log may be in Unix time and map coordinates.
struct SteppedLog : LogNotes {
  models::Odometry odometry;
  std::vector<models::Step> steps;
  std::vector<Vec2> landmarks;
  std::vector<int> landmark_ids;
  Trajectory truth;  ///< for scoring and a default start

  double epoch = 0;
  Vec2 origin;
  double duration = 0;
  std::string format = "simulation";
  int robot = 0;
  std::vector<std::string> warnings;
  std::vector<double> doubtful_odometry;

  [[nodiscard]] std::map<int, Vec2> landmarks_by_id() const;

  /// The true pose at the start, if the truth begins by then or within a second.
  [[nodiscard]] std::optional<Pose> true_start() const;
};

/// A step ends at each observation, and none is longer than `longest_step`.
SteppedLog cut_into_steps(RobotLog log, double longest_step);

}  // namespace driftlab::io
