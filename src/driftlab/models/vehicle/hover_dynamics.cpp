#include "driftlab/models/vehicle/hover_dynamics.hpp"

#include "driftlab/models/vehicle/auv_dynamics.hpp"

namespace driftlab::models {
namespace {

/// Surge, sway and yaw do not depend on the other three, and the inertia couples none of them.
const AuvDynamics& hull() {
  static const AuvDynamics kHull({}, {});
  return kHull;
}

/// In the body's axes: what the water and the turning of those axes take of the thrust.
Planar resistance(const Planar& velocity) {
  Vector6 full;
  full << velocity.place.x, velocity.place.y, 0, 0, 0, velocity.yaw;
  const Vector6 force = hull().coriolis(full) + hull().damping(full);
  return {{force[0], force[1]}, force[5]};
}

Planar acceleration_of(const PlanarMotion& motion, const Thrusts& thrusts) {
  const Planar velocity{rotated(motion.velocity.place, Angle(-motion.at.yaw)), motion.velocity.yaw};
  const Planar force =
      Planar{{thrusts.main, thrusts.bow + thrusts.stern}, (thrusts.bow - thrusts.stern) * HoverDynamics::kArm} -
      resistance(velocity);
  const Matrix6& inertia = hull().inertia();
  const Vec2 change{force.place.x / inertia(0, 0), force.place.y / inertia(1, 1)};
  return {rotated(change + velocity.place.left() * velocity.yaw, Angle(motion.at.yaw)), force.yaw / inertia(5, 5)};
}

}  // namespace

Thrusts HoverDynamics::thrusts_for(const PlanarMotion& motion) {
  const Vec2 ahead = unit_vector(Angle(motion.at.yaw));
  const auto in_body = [&](Vec2 vector) { return Vec2{vector.dot(ahead), vector.dot(ahead.left())}; };
  const Planar velocity{in_body(motion.velocity.place), motion.velocity.yaw};
  const Vec2 change = in_body(motion.acceleration.place) - velocity.place.left() * velocity.yaw;
  const Matrix6& inertia = hull().inertia();
  const Planar force =
      Planar{{inertia(0, 0) * change.x, inertia(1, 1) * change.y}, inertia(5, 5) * motion.acceleration.yaw} +
      resistance(velocity);
  return {force.place.x, (force.place.y + force.yaw / kArm) / 2, (force.place.y - force.yaw / kArm) / 2};
}

PlanarMotion HoverDynamics::advanced(const PlanarMotion& motion, const Thrusts& thrusts, double duration) {
  const PlanarMotion midway{motion.at + motion.velocity * (duration / 2),
                            motion.velocity + acceleration_of(motion, thrusts) * (duration / 2)};
  const Planar acceleration = acceleration_of(midway, thrusts);
  return {motion.at + midway.velocity * duration, motion.velocity + acceleration * duration, acceleration};
}

double HoverDynamics::load(const Thrusts& thrusts) const {
  return std::max({thrusts.main / most_main, -2 * thrusts.main / most_main, std::abs(thrusts.bow) / most_cross,
                   std::abs(thrusts.stern) / most_cross});
}

Thrusts HoverDynamics::limited(const Thrusts& thrusts) const {
  return {std::clamp(thrusts.main, -most_main / 2, most_main), std::clamp(thrusts.bow, -most_cross, most_cross),
          std::clamp(thrusts.stern, -most_cross, most_cross)};
}

}  // namespace driftlab::models
