#pragma once

// What a boat knows of its own motion, and of the boat that it is docking with.

#include <deque>

#include "filters/disturbance_filter.hpp"
#include "models/boat_model.hpp"
#include "models/boat_senses.hpp"

namespace driftlab {

class BoatNavigator {
 public:
  explicit BoatNavigator(const BoatModel& model);

  /// `order` is what the thrusters were told for the tick that these readings end.
  void step(const BoatReadings& readings, const TwinThrust& order);

  /// By GPS and compass.
  [[nodiscard]] Pose pose() const { return {{axes_[0].mean[0], axes_[1].mean[0]}, reckoned_.pose.heading}; }
  /// How it is carried over the ground, beside what its thrusters do.
  [[nodiscard]] Vec2 drift() const { return {axes_[0].mean[1], axes_[1].mean[1]}; }
  /// Its way through the water, from the model and the gyro. Current and waves carry both boats alike, and so are
  /// rightly left out of it.
  [[nodiscard]] const BoatState& reckoned() const { return reckoned_; }
  /// What the IMU feels beyond what the model expects: m/s² ahead and to port, and rad/s².
  [[nodiscard]] Vec2 shove() const { return shove_; }
  [[nodiscard]] double twist() const { return twist_; }

  /// The camera saw the target `age` seconds ago, `slope` to the right for each metre ahead, and perhaps how deep.
  /// Since the boat knows where it was then, an old sighting is still of use.
  void sight(double age, double slope, double slope_deviation, std::optional<double> depth);
  void forget_target() { sighted_at_.reset(); }

  struct Target {
    Vec2 place;      ///< from the camera: ahead, and to port
    Vec2 velocity;   ///< through the water, in the same axes
    double age = 0;  ///< s since it was seen
  };
  [[nodiscard]] std::optional<Target> target() const;

 private:
  void feel(const ImuSample& sample, const BoatState& expected);

  BoatModel model_;
  std::optional<AttitudeKalman> attitude_;
  DisturbanceFilter disturbances_;
  Gaussian<2> heading_;              ///< and the gyro's bias
  std::array<Gaussian<2>, 2> axes_;  ///< the place and the drift, along x and along y
  BoatState reckoned_;
  std::deque<Pose> past_;  ///< reckoned, a tick apart
  Vec2 shove_;
  double twist_ = 0;
  double time_ = 0;
  Gaussian<4> target_;  ///< its place and velocity in the reckoned frame, when it was seen
  std::optional<double> sighted_at_;
};

}  // namespace driftlab
