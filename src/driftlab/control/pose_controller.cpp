#include "driftlab/control/pose_controller.hpp"

namespace driftlab::control {

double PolarGains::slowest_rate() const {
  // The distance has the eigenvalue -k_rho, and the angles the roots of s^2 + (k_alpha - k_rho) s - k_rho k_beta.
  const double half = (alpha - rho) / 2;
  return std::max(-rho, -half + std::sqrt(std::max(square(half) + rho * beta, 0.0)));
}

Velocity PoseController::command(const Pose& pose) {
  const Vec2 way = goal_.position - pose.position;
  const bool first = !direction_;
  if (first) direction_ = way.dot(unit_vector(pose.heading)) < -0.01 * way.norm() ? -1 : 1;  // abeam is ahead
  error_.rho = way.norm();
  arrived_ = arrived_ || error_.rho < std::max(options_.tolerance, 1e-11);

  const PolarGains& gains = options_.gains;
  Velocity velocity{0, gains.rho * (goal_.heading - pose.heading)};
  if (arrived_) {
    error_ = {error_.rho, 0, goal_.heading - pose.heading};
  } else {
    const Angle line = (way * *direction_).direction();
    const double beta = goal_.heading - line;
    // Beta goes on from where it was. Wrapped, it would flip the steering each time the robot crossed the goal's axis.
    error_ = {error_.rho, line - pose.heading, first ? beta : error_.beta + wrap_angle(beta - error_.beta)};
    velocity = {*direction_ * gains.rho * error_.rho, gains.alpha * error_.alpha + gains.beta * error_.beta};
  }
  const double excess = std::max({1.0, std::abs(velocity.speed) / options_.limits.speed,
                                  std::abs(velocity.turn_rate) / options_.limits.turn_rate});
  return {velocity.speed / excess, velocity.turn_rate / excess};
}

}  // namespace driftlab::control
