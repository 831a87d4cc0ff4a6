#include "sim/landmark_world.hpp"

namespace driftlab {

Step LandmarkWorld::step(double speed, double turn_rate, const RobotModel& truth, SensorKind sensor,
                         const std::vector<Vec2>& landmarks, Odometry& odometry) {
  Step step{odometry.end_time(), odometry.end_time() + kStepDuration, {}};
  odometry.add_velocity(step.to, speed, turn_rate);
  pose_ = MotionModel(truth.motion, odometry.between(step.from, step.to, truth.motion.delay)).sample(pose_, random_);
  int id = 0;
  for (const Vec2 landmark : landmarks) {
    step.sightings.push_back(sample_sighting(truth.sensor, sensor, pose_, ++id, landmark, random_));
  }
  return step;
}

}  // namespace driftlab
