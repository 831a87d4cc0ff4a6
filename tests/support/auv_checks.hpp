#pragma once

// Shared by the tests and the benchmark.

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"
#include "driftlab/models/vehicle/auv_dynamics.hpp"

namespace driftlab::testing {

inline models::AuvState tumbling(Random& random) {
  models::AuvState state;
  for (double& value : state.velocity) value = 0.6 * random.normal();
  for (double& value : state.world_from_body.coeffs()) value = random.normal();
  state.world_from_body.normalize();
  return state;
}

/// The largest change of energy in 20 s of free tumbling with damping off, over the kinetic energy at the start.
inline double energy_drift(int seed) {
  const models::AuvDynamics dynamics({.damping = 0}, {1020});
  Random random(seed);
  models::AuvState state = tumbling(random);
  const double start = dynamics.energy(state);
  const double kinetic = state.velocity.dot(dynamics.inertia() * state.velocity) / 2;
  double worst = 0;
  for (int step = 0; step < 10000; ++step) {
    state = dynamics.advanced(state, {}, 0.002);
    worst = std::max(worst, std::abs(dynamics.energy(state) - start));
  }
  return worst / kinetic;
}

/// Thrust, which falls in a straight line with speed, equals linear plus quadratic drag.
inline double closed_form_terminal_speed(double propeller) {
  const models::AuvParameters p;
  const double at_rest = 1025 * std::pow(p.propeller_diameter, 4) * p.thrust_coefficient * square(propeller);
  const double linear = p.linear_drag + at_rest / (propeller * p.idle_advance * p.propeller_diameter);
  const double quadratic = 1025 * p.axial_drag * kPi / 8 * square(p.diameter);
  return (std::sqrt(square(linear) + 4 * quadratic * at_rest) - linear) / (2 * quadratic);
}

inline double simulated_terminal_speed(double propeller) {
  const models::AuvDynamics dynamics({}, {});
  models::AuvState state;
  for (int step = 0; step < 4000; ++step) state = dynamics.advanced(state, {propeller}, 0.025);
  return state.velocity[0];
}

}  // namespace driftlab::testing
