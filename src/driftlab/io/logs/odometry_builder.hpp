#pragma once

#include "driftlab/io/logs/robot_log.hpp"
#include "driftlab/io/logs/row_source.hpp"

namespace driftlab::io {

/// Collects a log's rows of motion, of whichever kind, and makes its odometry.
class OdometryBuilder {
 public:
  /// Holds from `time` until the next one.
  void add_velocity(RowSource source, double time, double speed, double turn_rate, double sideways_speed = 0);
  /// An arc, over the time since the row before.
  void add_increment(RowSource source, double time, double distance, double turn, double sideways = 0);
  /// The same, as the new pose in the frame of the one before.
  void add_step(RowSource source, double time, const Pose& step);
  /// In the odometry's own frame.
  void add_pose(RowSource source, double time, const Pose& pose);
  /// Running totals of the two wheels, whose counters may wrap.
  void add_wheel_totals(RowSource source, double time, Vec2 left_and_right, double metres_per_count, double wheel_base);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  /// Sets the log's odometry and its rows, and adds to its warnings. Throws InputError.
  void build(RobotLog& log);

 private:
  enum class Kind { kVelocity, kIncrement, kPose, kWheelTotals };
  struct Row {
    RowSource source;
    double time = 0;
    double forward = 0;  ///< or x, or the left wheel's total
    double turn = 0;
    double sideways = 0;  ///< or y, or the right wheel's total
  };

  void add(Kind kind, const Row& row);
  /// All these take the rows in time order.
  void check_duration() const;
  void check_one_run() const;
  void check_no_repeats() const;
  void warn_of_gap(RobotLog& log) const;
  void warn_of_sideways_motion(RobotLog& log) const;
  void subtract_poses();
  void subtract_wheel_totals();
  [[nodiscard]] std::vector<double> spikes() const;

  Kind kind_ = Kind::kVelocity;
  std::vector<Row> rows_;
  double metres_per_count_ = 1;
  double wheel_base_ = 1;
};

}  // namespace driftlab::io
