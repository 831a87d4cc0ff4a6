#pragma once

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"

namespace driftlab::sim {

/// Drives a simulated robot from one random goal to the next: fast and slow, weaving, spinning on the spot and
/// standing. Such variety lets each term of a motion model show by itself.
class TourDriver {
 public:
  struct Command {
    double speed = 0;
    double turn_rate = 0;
  };

  TourDriver(const Box& area, Random random);

  /// The command for the next second. `usual_speed` is about the mean.
  Command drive(const Pose& pose, double usual_speed);

  [[nodiscard]] Vec2 goal() const { return goal_; }
  void set_goal(Vec2 goal) { goal_ = goal; }

 private:
  Vec2 random_goal();
  void choose_manoeuvre();

  Box area_;
  Random random_;
  Vec2 goal_;
  double pace_ = 1;   ///< times the usual speed
  double weave_ = 0;  ///< rad/s, added to the steering
  std::size_t seconds_left_ = 0;
};

}  // namespace driftlab::sim
