#pragma once

#include <vector>

#include "driftlab/core/trajectory.hpp"
#include "sim/landmarks/landmark_world.hpp"
#include "sim/landmarks/tour_driver.hpp"

namespace driftlab::testing {

inline models::RobotModel usual_robot() {
  models::RobotModel model;
  model.motion.forward_noise = {0.03, 0.2, 0.01};
  model.motion.turn_noise = {0.0005, 0.03, 0.0003};
  model.motion.slip_noise = {0.003, 0.02, 0.005};
  model.sensor.range_noise = {0.25, 0, 0};
  model.sensor.bearing_noise = {0.0009, 0, 0};
  model.sensor.outlier_rate = 0.01;
  return model;
}

/// A simulated drive with varied controls among five landmarks.
struct Tour {
  static constexpr Box kArea{{0, 0}, {100, 100}};

  std::vector<Vec2> landmarks{{0, 0}, {100, 0}, {100, 100}, {0, 100}, {40, 55}};
  Pose start{{30, 40}, Angle(1)};
  models::Odometry odometry;
  std::vector<models::Step> steps;
  std::vector<Pose> truth;  ///< after each step

  /// The robot is carried off before step `kidnap_at`, counted from 0.
  Tour(const models::RobotModel& model, std::size_t length, std::uint64_t seed,
       models::SensorKind sensor = models::SensorKind::kRangeBearing, std::size_t kidnap_at = SIZE_MAX) {
    sim::LandmarkWorld world(start, Random(seed, 1));
    sim::TourDriver driver(kArea, Random(seed, 2));
    for (std::size_t i = 0; i < length; ++i) {
      if (i == kidnap_at) world.kidnap({{world.pose().position.x < 50 ? 85.0 : 15.0, 20}, Angle(-2)});
      const auto [speed, turn_rate] = driver.drive(world.pose(), 2);
      steps.push_back(world.step(speed, turn_rate, model, sensor, landmarks, odometry));
      truth.push_back(world.pose());
    }
  }

  [[nodiscard]] models::MotionModel motion(const models::RobotModel& model, const models::Step& step) const {
    return {model.motion, odometry.between(step.from, step.to, model.motion.delay)};
  }

  static std::vector<models::ObservationModel> observations(const models::RobotModel& model, const models::Step& step) {
    std::vector<models::ObservationModel> models;
    for (const models::Observation& observation : step.sightings) models.emplace_back(model.sensor, observation);
    return models;
  }
};

}  // namespace driftlab::testing
