#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driftlab/io/logs/stepped_log.hpp"
#include "driftlab/models/motion/robot_model.hpp"
#include "lab/scene.hpp"

namespace driftlab::adaptive_lab {

/// What happened to the robot, from a log or a simulation.
struct Recording : io::SteppedLog {
  std::vector<models::RobotModel> true_models;  ///< for the oracle: one for each step of a simulation
  std::vector<scene::Event> events;

  [[nodiscard]] bool simulated() const { return format == "simulation"; }
};

}  // namespace driftlab::adaptive_lab
