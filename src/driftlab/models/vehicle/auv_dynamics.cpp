#include "driftlab/models/vehicle/auv_dynamics.hpp"

#include <Eigen/LU>
#include <utility>

#include "driftlab/core/geometry.hpp"

namespace driftlab::models {
namespace {

using Eigen::Vector3d;

constexpr double kGravity = 9.81;

double volume(const AuvParameters& p) {
  return kPi / 6 * p.length * square(p.diameter);
}

/// About the long axis, and about either of the others, for each kilogram.
Vector3d gyration(const AuvParameters& p) {
  const double across = (square(p.length) + square(p.diameter)) / 20;
  return {square(p.diameter) / 10, across, across};
}

Matrix6 rigid_body_inertia(const AuvParameters& p) {
  const double mass = p.trim_density * volume(p);
  const double z = p.gravity_below;
  Matrix6 inertia = Matrix6::Zero();
  inertia.diagonal() << Vector3d::Constant(mass), mass * (gyration(p) + Vector3d(z * z, z * z, 0));
  inertia(0, 4) = inertia(4, 0) = mass * z;
  inertia(1, 3) = inertia(3, 1) = -mass * z;
  return inertia;
}

/// Lamb's factors for a prolate spheroid. It moves no water by rolling; the fins do.
Matrix6 added_inertia(const AuvParameters& p, double density) {
  const double e2 = 1 - square(p.diameter / p.length);
  const double e = std::sqrt(e2);
  const double alpha = 2 * (1 - e2) / (e2 * e) * (std::atanh(e) - e);
  const double beta = 1 / e2 - (1 - e2) / (e2 * e) * std::atanh(e);
  const double along = alpha / (2 - alpha);
  const double across = beta / (2 - beta);
  const double turning = e2 * e2 * (beta - alpha) / ((2 - e2) * (2 * e2 - (2 - e2) * (beta - alpha)));
  Vector6 factors;
  factors << p.added_along * along, p.added_across * across, p.added_across * across,
      gyration(p).cwiseProduct(Vector3d(0.3, p.added_turning * turning, p.added_turning * turning));
  return (density * volume(p) * factors).asDiagonal();
}

/// A force that acts at `x` on the long axis, with its moment.
Vector6 acting_at(double x, const Vector3d& force) {
  return (Vector6() << force, Vector3d(x, 0, 0).cross(force)).finished();
}

}  // namespace

double AuvState::yaw() const {
  const Vector3d nose = world_from_body * Vector3d::UnitX();
  return std::atan2(nose.y(), nose.x());
}

double AuvState::pitch() const {
  return -std::asin(std::clamp((world_from_body * Vector3d::UnitX()).z(), -1.0, 1.0));
}

double AuvState::roll() const {
  const Vector3d down = world_from_body.inverse() * Vector3d::UnitZ();
  return std::atan2(down.y(), down.z());
}

AuvDynamics::AuvDynamics(const AuvParameters& parameters, Water water)
    : p_(parameters),
      water_(std::move(water)),
      weight_(kGravity * p_.trim_density * volume(p_)),
      buoyancy_(kGravity * water_.density * volume(p_)),
      inertia_(rigid_body_inertia(p_) + added_inertia(p_, water_.density)),
      inverse_inertia_(inertia_.inverse()) {}

Vector6 AuvDynamics::coriolis(const Vector6& velocity) const {
  // Kirchhoff's equations. The last term is the Munk moment, which would turn a bare hull broadside on.
  const Vector6 momentum = inertia_ * velocity;
  const Vector3d linear = velocity.head<3>();
  const Vector3d angular = velocity.tail<3>();
  return (Vector6() << angular.cross(momentum.head<3>()),
          angular.cross(momentum.tail<3>()) + linear.cross(momentum.head<3>()))
      .finished();
}

Vector6 AuvDynamics::damping(const Vector6& velocity) const {
  const double pressure = water_.density / 2;
  const double side = pressure * p_.cross_drag * kPi / 4 * p_.length * p_.diameter;
  const double spin = side * p_.length * square(p_.length) / 50;
  Vector6 quadratic;
  quadratic << pressure * p_.axial_drag * kPi / 4 * square(p_.diameter), side, side, 0.03, spin, spin;
  Vector6 force = (quadratic.array() * velocity.array().abs() * velocity.array()).matrix();
  force.head<3>() += p_.linear_drag * velocity.head<3>();

  // Hull and fins lift against the flow across them, the more the faster the vehicle goes.
  const double speed = std::abs(velocity[0]);
  const auto lift = [&](double x, double strength) {
    const Vector3d across(0, velocity[1] + x * velocity[5], velocity[2] - x * velocity[4]);
    return acting_at(x, pressure * strength * speed * across);
  };
  force +=
      lift(-0.2 * p_.length, p_.hull_lift * square(p_.diameter)) + lift(p_.fin_position, p_.fin_lift * p_.fin_area);
  force[3] += 2 * pressure * p_.fin_lift * p_.fin_area * square(0.6 * p_.diameter) * speed * velocity[3];
  return p_.damping * force;
}

Vector6 AuvDynamics::restoring(const Eigen::Quaterniond& world_from_body) const {
  const Vector3d down = world_from_body.inverse() * Vector3d::UnitZ();
  return -(Vector6() << (weight_ - buoyancy_) * down, Vector3d(0, 0, p_.gravity_below).cross(weight_ * down))
              .finished();
}

Vector6 AuvDynamics::propulsion(const Vector6& velocity, const AuvControls& controls) const {
  const double speed = velocity[0];
  const double fins = water_.density / 2 * p_.fin_lift * p_.fin_area * speed * std::abs(speed);
  const double fin_drag = fins * (square(controls.rudder) + square(controls.elevator));
  Vector6 force = acting_at(p_.fin_position, -Vector3d(fin_drag, fins * controls.rudder, fins * controls.elevator));

  const double n = controls.propeller;
  const double screw = water_.density * square(square(p_.propeller_diameter)) * std::abs(n);
  force[0] += screw * p_.thrust_coefficient * (n - speed / (p_.idle_advance * p_.propeller_diameter));
  force[3] -= screw * p_.torque_coefficient * p_.propeller_diameter * n;
  return force;
}

AuvDynamics::Flat AuvDynamics::rates(const Flat& state, const AuvControls& controls) const {
  const Eigen::Quaterniond attitude(state.segment<4>(3));
  const Vector6 velocity = state.tail<6>();
  const Eigen::Quaterniond spin(0, velocity[3], velocity[4], velocity[5]);
  const Vector6 force =
      propulsion(velocity, controls) - coriolis(velocity) - damping(velocity) - restoring(attitude.normalized());
  Flat change;
  change << attitude.normalized() * Vector3d(velocity.head<3>()) + water_.current, (attitude * spin).coeffs() / 2,
      inverse_inertia_ * force;
  return change;
}

AuvState AuvDynamics::advanced(const AuvState& state, const AuvControls& controls, double duration) const {
  Flat now;
  now << state.position, state.world_from_body.coeffs(), state.velocity;
  const Flat k1 = rates(now, controls);
  const Flat k2 = rates(now + duration / 2 * k1, controls);
  const Flat k3 = rates(now + duration / 2 * k2, controls);
  const Flat k4 = rates(now + duration * k3, controls);
  const Flat next = now + duration / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
  return {next.head<3>(), Eigen::Quaterniond(next.segment<4>(3)).normalized(), next.tail<6>()};
}

double AuvDynamics::energy(const AuvState& state) const {
  const double gravity_depth = state.position.z() + (state.world_from_body * Vector3d(0, 0, p_.gravity_below)).z();
  return state.velocity.dot(inertia_ * state.velocity) / 2 - weight_ * gravity_depth + buoyancy_ * state.position.z();
}

}  // namespace driftlab::models
