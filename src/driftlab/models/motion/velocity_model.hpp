#pragma once

// The velocity motion model in its textbook form (Probabilistic Robotics, tables 5.1 and 5.3): an arc with noisy speed
// and turn rate, and then a noisy turn on the spot. motion_model.hpp has the form that the adaptive lab learns.

#include "driftlab/models/motion/odometry.hpp"
#include "driftlab/models/noise/noise.hpp"

namespace driftlab::models {

/// Alphas 1 to 6. Each multiplies a squared speed or turn rate, and the sums are variances.
struct VelocityAlphas {
  double speed_from_speed = 0;
  double speed_from_turn = 0;
  double turn_from_speed = 0;
  double turn_from_turn = 0;
  double spin_from_speed = 0;
  double spin_from_turn = 0;
};

/// Where an arc of this length and turn leads. It is exact for a straight line, and for any number of circles.
Pose along_arc(const Pose& from, double length, double turn);

class VelocityModel {
 public:
  VelocityModel(const VelocityAlphas& alphas, const Control& control, NoiseShape shape = NoiseShape::kNormal);

  [[nodiscard]] Pose predict(const Pose& from) const { return along_arc(from, control_.distance, control_.turn); }
  [[nodiscard]] Pose sample(const Pose& from, Random& random) const;

  /// Per square metre and radian. The textbook's product of three densities is one over speeds, and lacks the Jacobian.
  [[nodiscard]] double density(const Pose& from, const Pose& to) const;
  /// Per square metre, whatever the heading.
  [[nodiscard]] double position_density(const Pose& from, Vec2 to) const;

 private:
  /// Sums, over the arcs that lead to `to`, their density times `factor(turn)`.
  template <class Factor>
  double over_arcs(const Pose& from, Vec2 to, Factor factor) const;

  Control control_;
  Noise length_;
  Noise turn_;
  Noise spin_;
};

}  // namespace driftlab::models
