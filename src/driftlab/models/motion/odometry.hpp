#pragma once

#include <vector>

namespace driftlab::models {

/// What the robot was told to do, or what its wheels report, over one step.
struct Control {
  double distance = 0;  ///< m, negative when reversing
  double turn = 0;      ///< rad, anticlockwise
  double duration = 1;  ///< s, positive
  double sideways = 0;  ///< m to the left of the arc's chord, for a vehicle that can move so

  static Control from_velocity(double speed, double turn_rate, double duration) {
    return {speed * duration, turn_rate * duration, duration};
  }
  [[nodiscard]] double speed() const { return distance / duration; }
  [[nodiscard]] double turn_rate() const { return turn / duration; }
  /// The duration, or 0 if the robot is to stand still.
  [[nodiscard]] double driven_time() const { return distance != 0 || turn != 0 || sideways != 0 ? duration : 0; }
};

/// Distance and turn as running totals over time, so that commanded velocities and measured increments take one form
/// and any interval can be read off, with or without a delay.
class Odometry {
 public:
  explicit Odometry(double start_time = 0) : totals_{{start_time, 0, 0, 0}} {}

  /// The robot held these velocities from end_time() until `time`.
  void add_velocity(double time, double speed, double turn_rate);
  /// The robot moved this much between end_time() and `time`.
  void add_increment(double time, double distance, double turn, double sideways = 0);

  [[nodiscard]] double start_time() const { return totals_.front().time; }
  [[nodiscard]] double end_time() const { return totals_.back().time; }

  /// The same on a clock that reads `seconds` more.
  [[nodiscard]] Odometry shifted(double seconds) const;

  /// The control that acts between two times if commands take effect `delay` seconds late. The first velocity is
  /// taken to have held before the start, and the robot stands still after the end.
  [[nodiscard]] Control between(double from, double to, double delay = 0) const;
  /// How that control changes with the delay. The difference is wide, to ride over the corners of a stepped command,
  /// and never reaches into the future.
  [[nodiscard]] Control per_second_of_delay(double from, double to, double delay) const;

 private:
  struct Total {
    double time;
    double distance;
    double turn;
    double sideways;
  };
  [[nodiscard]] Total total_at(double time) const;

  std::vector<Total> totals_;
};

}  // namespace driftlab::models
