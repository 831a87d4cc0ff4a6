#pragma once

// The paper's two-loop controller. An outer loop, by GPS or by sight, says how fast to go and to turn. The inner loop
// makes the boat do so, at every tick, and cancels what the IMU feels.

#include "driftlab/control/boats/sarsa.hpp"
#include "driftlab/control/boats/visual_servo.hpp"
#include "driftlab/inertial/boat_navigator.hpp"

namespace driftlab::control {

struct PilotOptions {
  models::BoatModel model;
  Pid::Gains gains{8, 0.1, 1.6};
  bool rejection = true;
  double surge_gain = 0.6;
  double sway_gain = 0.1;  ///< rad/s for each m/s²
  double cruise = 1.5;     ///< m/s
  double delay = 0.1;      ///< s from taking a picture to its result
  double pixel_noise = 0;
  double lead = 0;            ///< s. The table's state is the pixel error that its rate predicts so far ahead.
  double full_action = 1;     ///< 1/s: the rate across the image that an action of 1 asks for
  double detector_delay = 0;  ///< s that the detector takes beside the tracker; at 0 they take turns
};

class Pilot {
 public:
  enum class Loop : std::uint8_t { kIdle, kGps, kSearch, kVision };

  /// What came of a picture.
  struct Sight {
    double pixels = 0;  ///< to the right of the middle
    std::optional<double> depth;
  };

  /// If there is a learner, its table steers in place of the PID; and it learns, if `learning`. It has to outlive this.
  explicit Pilot(const PilotOptions& options, Sarsa* learner = nullptr, bool learning = false);

  void sense(const models::BoatMeasurements& measurements) { navigator_.step(measurements, thrust_); }
  void see(const std::optional<Sight>& sight);

  // One of these each tick.
  void idle();
  /// `velocity` is over the ground. If it is already carried along so, it turns to `facing`.
  void go(Vec2 velocity, std::optional<Angle> facing = {});
  void back_off();
  /// With the other boat's own idea of where it is.
  void dock(Vec2 reported);
  /// Forgets the target, before another attempt.
  void end_docking();

  [[nodiscard]] const models::TwinThrust& thrust() const { return thrust_; }
  [[nodiscard]] const inertial::BoatNavigator& navigator() const { return navigator_; }
  [[nodiscard]] Loop loop() const { return loop_; }
  /// Whether the camera is of use yet.
  [[nodiscard]] bool looking() const { return loop_ == Loop::kSearch || loop_ == Loop::kVision; }
  /// The mean of the learner's rewards, whoever steered.
  [[nodiscard]] double mean_reward() const { return rewards_ / std::max(decisions_, 1.0); }

 private:
  [[nodiscard]] BoatCommand towards(Vec2 through_water) const;
  BoatCommand search(Vec2 way);
  BoatCommand by_sight(const inertial::BoatNavigator::Target& target);
  void inner_loop(BoatCommand command);

  PilotOptions options_;
  Sarsa* learner_;
  bool learning_;
  inertial::BoatNavigator navigator_;
  Pid pid_;
  models::TwinThrust thrust_;
  Loop loop_ = Loop::kIdle;
  double searched_for_ = 0;
  std::size_t ticks_ = 0;
  double steering_ = 0;  ///< the wanted rate of the target across the image, leftwards
  double rewards_ = 0;
  double decisions_ = 0;
};

}  // namespace driftlab::control
