#pragma once

// The odometry motion model (Probabilistic Robotics, tables 5.5 and 5.6), with the alphas of Nav2's AMCL: each
// multiplies a squared motion, and the sums are variances.

#include "driftlab/models/noise/noise.hpp"

namespace driftlab::models {

/// A step as a turn, a straight drive and another turn.
struct OdometryMotion {
  /// Below this distance a step has no direction of its own, and is taken to be straight ahead. As in Nav2.
  static constexpr double kOnTheSpot = 0.01;

  double first_turn = 0;  ///< within a quarter turn either way
  double distance = 0;    ///< negative when reversing, which so needs no half turns
  double second_turn = 0;

  static OdometryMotion between(const Pose& from, const Pose& to);

  [[nodiscard]] double turn() const { return first_turn + second_turn; }
  [[nodiscard]] double squared_turns() const { return square(first_turn) + square(second_turn); }
  [[nodiscard]] Pose after(const Pose& from) const {
    return {from.position + unit_vector(from.heading + first_turn) * distance, from.heading + turn()};
  }
};

/// Alphas 1 to 4.
struct OdometryAlphas {
  double turn_from_turn = 0;
  double turn_from_distance = 0;
  double distance_from_distance = 0;
  double distance_from_turn = 0;
};

/// How the wheels err on average.
struct WheelBias {
  double distance_scale = 1;  ///< metres driven for each one reported
  double turn_scale = 1;
  double veer = 0;         ///< rad/m
  double laser_ahead = 0;  ///< m beyond where it is said to be, so that it swings out in a turn

  [[nodiscard]] Pose corrected(const OdometryMotion& reported) const;
};

class OdometryModel {
 public:
  OdometryModel() = default;
  OdometryModel(const OdometryAlphas& alphas, const OdometryMotion& motion, NoiseShape shape = NoiseShape::kNormal);

  [[nodiscard]] Pose predict(const Pose& from) const { return motion_.after(from); }
  [[nodiscard]] Pose sample(const Pose& from, Random& random) const;

  /// Per square metre and radian. Unlike table 5.5 it takes the variances from the odometry, as the sampler does, and
  /// has the Jacobian of polar coordinates.
  [[nodiscard]] double density(const Pose& from, const Pose& to) const;
  /// Per square metre, whatever the heading.
  [[nodiscard]] double position_density(const Pose& from, Vec2 to) const;

  [[nodiscard]] const OdometryMotion& motion() const { return motion_; }
  [[nodiscard]] OdometryMotion deviation() const {
    return {first_turn_.deviation(), distance_.deviation(), second_turn_.deviation()};
  }

 private:
  /// Sums, over driving to `to` forwards and backwards, the density times `factor(first turn)`.
  template <class Factor>
  double over_directions(const Pose& from, Vec2 to, Factor factor) const;

  OdometryMotion motion_;
  Noise first_turn_;
  Noise distance_;
  Noise second_turn_;
};

/// The odometry model as the laser filter uses it. The textbook's has no sideways noise in a turn on the spot, but a
/// real sensor is never exactly above the axle, so this one also slips to the side.
struct WheelStep {
  /// How a step differs from the odometry's: along and across the direction of travel, and in heading.
  struct Error {
    double along = 0;
    double across = 0;
    double heading = 0;
  };

  OdometryMotion motion;
  OdometryMotion deviation{1, 1, 1};
  double slip = 1;   ///< m, a deviation
  double aside = 0;  ///< m, the mean of the slip

  WheelStep() = default;
  /// `slip_from_turn` is a fifth alpha, in m^2 / rad^2.
  WheelStep(const OdometryAlphas& alphas, double slip_from_turn, const OdometryMotion& reported);

  /// The same noise about another end, which is in the frame of the start.
  [[nodiscard]] WheelStep shifted_to(const Pose& end) const;
  [[nodiscard]] WheelStep inflated(double factor) const;
  [[nodiscard]] WheelStep widened(double factor) const { return inflated(factor); }  ///< its name in 1.0
  [[nodiscard]] Pose sample(const Pose& from, Random& random) const;
  [[nodiscard]] Error error(const Pose& from, const Pose& to) const;
  /// The part of an error across that the error in heading does not predict, and its variance but for slip.
  [[nodiscard]] double unexplained_across(const Error& error) const;
  [[nodiscard]] double steering_variance() const;
  /// Of the normal distribution that the sampler has while the first turn's error is small.
  [[nodiscard]] double log_density(const Pose& from, const Pose& to) const;

 private:
  [[nodiscard]] double heading_variance() const { return deviation.squared_turns(); }
};

}  // namespace driftlab::models
