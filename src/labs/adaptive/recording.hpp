#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/robot_log.hpp"
#include "lab/scene.hpp"
#include "models/robot_model.hpp"

namespace driftlab::adaptive {

/// What happened to the robot, from a log or a simulation.
///
/// Times count from `epoch` and positions from `origin`, since particles and scenes are single precision and a log may
/// be in Unix time and map coordinates.
struct Recording {
  // What the filters are given.
  Odometry odometry;
  std::vector<Step> steps;
  std::vector<Vec2> landmarks;
  std::vector<int> landmark_ids;

  // For scoring, drawing and the oracle.
  Trajectory truth;
  std::vector<RobotModel> true_models;  ///< one for each step of a simulation
  std::vector<scene::Event> events;

  double epoch = 0;
  Vec2 origin;
  double duration = 0;
  std::string format = "simulation";
  int robot = 0;
  std::vector<std::string> warnings;

  [[nodiscard]] bool simulated() const { return format == "simulation"; }
  /// The true pose at the start, if the truth begins by then or within a second.
  [[nodiscard]] std::optional<Pose> true_start() const;
};

/// Cuts a log into steps: one ends at each sighting, and none is longer than `longest_step`.
Recording record_log(RobotLog log, double longest_step);

}  // namespace driftlab::adaptive
