#pragma once

#include <vector>

#include "core/trajectory.hpp"
#include "sim/landmark_world.hpp"
#include "sim/tour_driver.hpp"

namespace driftlab::testing {

inline RobotModel usual_robot() {
  RobotModel model;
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
  Odometry odometry;
  std::vector<Step> steps;
  std::vector<Pose> truth;  ///< after each step

  /// The robot is carried off before step `kidnap_at`, counted from 0.
  Tour(const RobotModel& model, std::size_t length, std::uint64_t seed, SensorKind sensor = SensorKind::kRangeBearing,
       std::size_t kidnap_at = SIZE_MAX) {
    LandmarkWorld world(start, Random(seed, 1));
    TourDriver driver(kArea, Random(seed, 2));
    for (std::size_t i = 0; i < length; ++i) {
      if (i == kidnap_at) world.kidnap({{world.pose().position.x < 50 ? 85.0 : 15.0, 20}, Angle(-2)});
      const auto [speed, turn_rate] = driver.drive(world.pose(), 2);
      steps.push_back(world.step(speed, turn_rate, model, sensor, landmarks, odometry));
      truth.push_back(world.pose());
    }
  }

  [[nodiscard]] MotionModel motion(const RobotModel& model, const Step& step) const {
    return {model.motion, odometry.between(step.from, step.to, model.motion.delay)};
  }

  static std::vector<SightingModel> sightings(const RobotModel& model, const Step& step) {
    std::vector<SightingModel> models;
    for (const Sighting& sighting : step.sightings) models.emplace_back(model.sensor, sighting);
    return models;
  }
};

}  // namespace driftlab::testing
