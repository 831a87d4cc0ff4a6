#pragma once

// The velocity motion model (Thrun, Burgard and Fox, Probabilistic Robotics, tables 5.1 and 5.3), with a constant term
// in each variance as in Bhargava's thesis. Sideways slip is the third noise that a density over x, y and heading
// needs.

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"
#include "driftlab/models/motion/odometry.hpp"
#include "driftlab/models/noise/variance_terms.hpp"

namespace driftlab::models {

struct MotionParameters {
  // Variance gained per second, as coefficients of {speed^2, turn rate^2, 1}. Growth in proportion to time makes the
  // model independent of how a log is cut into steps.
  VarianceTerms forward_noise{};
  VarianceTerms turn_noise{};
  VarianceTerms slip_noise{};

  // Drift: how the mean motion differs from the control. Only the current moves a robot that is to stand still.
  double speed_scale = 1;
  double speed_offset = 0;  ///< m/s
  double turn_drag = 0;     ///< m/rad: distance gained by turning either way; negative if turns slow the robot
  double turn_scale = 1;
  double turn_offset = 0;  ///< rad/s: a gyro's bias
  double veer = 0;         ///< rad/m: unequal wheels
  double swing = 0;        ///< m/rad: how far the tracked point is ahead of the axle; 0 if it is the axle
  double current_x = 0;    ///< m/s, world frame
  double current_y = 0;
  double delay = 0;  ///< s from a command to its effect; Odometry::between applies it
};

/// One step of motion in the robot's own terms: an arc, and a slip to the left of its chord.
struct Motion {
  double forward = 0;
  double turn = 0;
  double slip = 0;
};

/// {speed^2, turn rate^2, 1} times the step's duration.
VarianceTerms motion_noise_features(const Control& control);

/// The length of an arc's chord over that of the arc, sin(turn / 2) / (turn / 2). Held constant past half a circle,
/// so that a motion can always be recovered from its two poses.
double chord_ratio(double turn);

/// Where `motion` leads from `pose`. The chord of an arc points along the heading half way round, which needs no
/// special case for a straight line.
Pose apply_motion(const Pose& pose, const Motion& motion);

/// The distribution of the next pose, for one control.
class MotionModel {
 public:
  MotionModel() = default;
  MotionModel(const MotionParameters& parameters, const Control& control);

  [[nodiscard]] Pose sample(const Pose& from, Random& random) const;
  [[nodiscard]] double log_density(const Pose& from, const Pose& to) const;

  /// The next pose if there is no noise.
  [[nodiscard]] Pose predict(const Pose& from) const { return displace(from, mean_); }
  /// The inverse of predict.
  [[nodiscard]] Pose retrodict(const Pose& to) const;

  /// The motion that leads from one pose to the other, the current aside. Of the turns that fit, it takes the one
  /// nearest to the mean.
  [[nodiscard]] Motion explain(const Pose& from, const Pose& to) const;

  /// The same with every standard deviation `factor` times as large.
  [[nodiscard]] MotionModel inflated(double factor) const;
  [[nodiscard]] MotionModel widened(double factor) const { return inflated(factor); }  ///< its name in 1.0

  [[nodiscard]] const Motion& mean() const { return mean_; }
  [[nodiscard]] const Motion& deviation() const { return deviation_; }
  /// How far the current carries the robot in this step.
  [[nodiscard]] Vec2 carried() const { return carried_; }

 private:
  [[nodiscard]] Pose displace(const Pose& from, const Motion& motion) const;

  Motion mean_;
  Motion deviation_;
  Vec2 carried_;
  double log_normaliser_ = 0;
};

}  // namespace driftlab::models
