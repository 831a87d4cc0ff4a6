#pragma once

// What a boat knows of its own motion, and of the boat that it is docking with.

#include <deque>

#include "driftlab/inertial/disturbance_filter.hpp"
#include "driftlab/models/vehicle/boat_model.hpp"
#include "driftlab/models/vehicle/boat_sensors.hpp"

namespace driftlab::inertial {

class BoatNavigator {
 public:
  explicit BoatNavigator(const models::BoatModel& model);

  /// `order` is what the thrusters were told for the tick that these measurements end.
  void step(const models::BoatMeasurements& measurements, const models::TwinThrust& order);

  /// By GPS and compass.
  [[nodiscard]] Pose pose() const { return {{axes_[0].mean[0], axes_[1].mean[0]}, dead_reckoned_.pose.heading}; }
  /// How it is carried over the ground, beside what its thrusters do.
  [[nodiscard]] Vec2 drift() const { return {axes_[0].mean[1], axes_[1].mean[1]}; }
  /// Its way through the water, from the model and the gyro. Current and waves carry both boats alike, and so are
  /// rightly left out of it.
  [[nodiscard]] const models::BoatState& dead_reckoned() const { return dead_reckoned_; }
  [[nodiscard]] const models::BoatState& reckoned() const { return dead_reckoned_; }  ///< its name in 1.0
  /// What the IMU feels beyond what the model expects: m/s² ahead and to port, and rad/s².
  [[nodiscard]] Vec2 shove() const { return shove_; }
  [[nodiscard]] double twist() const { return twist_; }

  /// The camera saw the target `age` seconds ago, `tangent` to the right for each metre ahead, and perhaps how deep.
  /// Since the boat knows where it was then, an old observation is still of use.
  void sight(double age, double tangent, double tangent_deviation, std::optional<double> depth);
  void forget_target() { observed_at_.reset(); }

  struct Target {
    Vec2 place;      ///< from the camera: ahead, and to port
    Vec2 velocity;   ///< through the water, in the same axes
    double age = 0;  ///< s since it was seen
  };
  [[nodiscard]] std::optional<Target> target() const;

 private:
  void feel(const ImuSample& sample, const models::BoatState& expected);

  models::BoatModel model_;
  std::optional<AttitudeKalman> attitude_;
  DisturbanceFilter disturbances_;
  bayes::Gaussian<2> heading_;              ///< and the gyro's bias
  std::array<bayes::Gaussian<2>, 2> axes_;  ///< the place and the drift, along x and along y
  models::BoatState dead_reckoned_;
  std::deque<Pose> past_;  ///< dead-reckoned, a tick apart
  Vec2 shove_;
  double twist_ = 0;
  double time_ = 0;
  bayes::Gaussian<4> target_;  ///< its place and velocity in the dead-reckoned frame, when it was seen
  std::optional<double> observed_at_;
};

}  // namespace driftlab::inertial
