#pragma once

#include <vector>

#include "models/robot_model.hpp"

namespace driftlab {

/// A robot among landmarks, all of which it sights after every step of one second. It moves and senses by the same
/// models that the filters use, with parameters that they are not told.
class LandmarkWorld {
 public:
  static constexpr double kStepDuration = 1;

  LandmarkWorld(const Pose& start, Random random) : pose_(start), random_(random) {}

  /// Logs a command in `odometry`, and carries it out.
  Step step(double speed, double turn_rate, const RobotModel& truth, SensorKind sensor,
            const std::vector<Vec2>& landmarks, Odometry& odometry);

  [[nodiscard]] const Pose& pose() const { return pose_; }
  /// Moves the robot with no trace in its odometry.
  void kidnap(const Pose& pose) { pose_ = pose; }

 private:
  Pose pose_;
  Random random_;
};

}  // namespace driftlab
