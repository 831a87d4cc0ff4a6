#pragma once

#include <vector>

#include "driftlab/models/motion/robot_model.hpp"

namespace driftlab::sim {

/// A robot among landmarks, all of which it sights after every step of one second. It moves and senses by the same
/// models that the filters use, with parameters that they are not told.
class LandmarkWorld {
 public:
  static constexpr double kStepDuration = 1;

  LandmarkWorld(const Pose& start, Random random) : pose_(start), random_(random) {}

  /// Logs a command in `odometry`, and carries it out.
  models::Step step(double speed, double turn_rate, const models::RobotModel& truth, models::SensorKind sensor,
                    const std::vector<Vec2>& landmarks, models::Odometry& odometry);

  [[nodiscard]] const Pose& pose() const { return pose_; }
  /// Moves the robot with no trace in its odometry.
  void kidnap(const Pose& pose) { pose_ = pose; }

 private:
  Pose pose_;
  Random random_;
};

}  // namespace driftlab::sim
