#pragma once

#include "lab/lab.hpp"
#include "labs/adaptive/recording.hpp"
#include "sim/landmarks/landmark_world.hpp"
#include "sim/landmarks/tour_driver.hpp"

namespace driftlab::adaptive_lab {

/// The thesis's world of 400 by 400 metres, run a step at a time so that the user can interfere.
class Simulation {
 public:
  static constexpr Box kArena{{0, 0}, {400, 400}};

  Simulation(const Parameters& parameters, std::uint32_t seed);

  /// A recording with no steps yet.
  [[nodiscard]] Recording begin() const;
  void extend(Recording& recording);

  /// Takes new values from the next step on.
  void retune(const Parameters& parameters, Recording& recording);
  /// "kidnap", "robot" (a kidnap to the action's position), "goal" or "steer".
  void act(const Action& action, Recording& recording);

  [[nodiscard]] bool touring() const { return parameters_.text("controls") == "varied"; }
  [[nodiscard]] Vec2 goal() const { return driver_.goal(); }

 private:
  [[nodiscard]] Pose random_pose();
  void kidnap(const Pose& pose, Recording& recording);
  [[nodiscard]] sim::TourDriver::Command command();

  Parameters parameters_;
  Random random_;
  sim::LandmarkWorld world_;
  sim::TourDriver driver_;
  Vec2 steering_;
  std::size_t hands_off_ = 0;  ///< steps until the tour takes over again from the user
};

}  // namespace driftlab::adaptive_lab
