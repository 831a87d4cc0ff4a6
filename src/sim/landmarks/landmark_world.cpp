#include "sim/landmarks/landmark_world.hpp"

namespace driftlab::sim {

models::Step LandmarkWorld::step(double speed, double turn_rate, const models::RobotModel& truth,
                                 models::SensorKind sensor, const std::vector<Vec2>& landmarks,
                                 models::Odometry& odometry) {
  models::Step step{odometry.end_time(), odometry.end_time() + kStepDuration, {}};
  odometry.add_velocity(step.to, speed, turn_rate);
  pose_ = models::MotionModel(truth.motion, odometry.between(step.from, step.to, truth.motion.delay))
              .sample(pose_, random_);
  int id = 0;
  for (const Vec2 landmark : landmarks) {
    step.sightings.push_back(models::sample_observation(truth.sensor, sensor, pose_, ++id, landmark, random_));
  }
  return step;
}

}  // namespace driftlab::sim
