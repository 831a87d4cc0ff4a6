#include "driftlab/models/vehicle/auv_dynamics.hpp"

#include <Eigen/Eigenvalues>

#include "driftlab/control/auv_autopilot.hpp"
#include "support/auv_checks.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

TEST(AuvDynamics, ConservesEnergyInAnIdealFluid) {
  for (int seed = 1; seed <= 10; ++seed) EXPECT_LT(energy_drift(seed), 1e-6);
}

TEST(AuvDynamics, ReachesTheClosedFormTerminalSpeed) {
  for (const double propeller : {8.0, 17.0, 25.0}) {
    EXPECT_NEAR(simulated_terminal_speed(propeller) / closed_form_terminal_speed(propeller), 1, 1e-4);
  }
}

TEST(AuvDynamics, CoriolisDoesNoWorkAndDampingOnlyTakes) {
  const models::AuvDynamics dynamics({}, {});
  EXPECT_GT(Eigen::SelfAdjointEigenSolver<models::Matrix6>(dynamics.inertia()).eigenvalues().minCoeff(), 0);
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const models::Vector6 velocity = tumbling(random).velocity;
    EXPECT_NEAR(velocity.dot(dynamics.coriolis(velocity)), 0, 1e-10);
    EXPECT_GT(velocity.dot(dynamics.damping(velocity)), 0);
  }
}

TEST(AuvDynamics, AddsHalfItsMassWhenItIsASphere) {
  const double mass = 1025 * kPi / 6;
  const models::Matrix6 inertia = models::AuvDynamics({.length = 1.001, .diameter = 1}, {}).inertia();
  for (const int axis : {0, 1, 2}) EXPECT_NEAR(inertia(axis, axis) / mass, 1.5, 0.005);
}

TEST(AuvDynamics, DriftsWithTheCurrentAndSinksInFreshWater) {
  models::AuvState state;
  const models::AuvDynamics dynamics({}, {1000, {0.3, -0.1, 0}});
  for (int step = 0; step < 40; ++step) state = dynamics.advanced(state, {}, 0.025);
  EXPECT_NEAR(state.position.x(), 0.3, 1e-3);
  EXPECT_NEAR(state.position.y(), -0.1, 1e-3);
  EXPECT_NEAR(state.position.z(), 7.4 / (31 + 28.7) / 2, 0.006);  // half the acceleration, less a little drag
}

TEST(AuvAutopilot, HoldsHeadingAndDepthInAnyWaterAtAnySpeed) {
  for (const double density : {995.0, 1025.0, 1035.0}) {
    for (const double propeller : {12.7, 25.0}) {
      const models::AuvDynamics dynamics({}, {density});
      control::AuvAutopilot autopilot(0);
      models::AuvState state;
      state.velocity[0] = 1.1;
      for (int step = 0; step < 6000; ++step)
        state = dynamics.advanced(state, autopilot.steer(state, {propeller, 2, 5}, 0.025), 0.025);
      EXPECT_NEAR(state.yaw(), 2, 0.01) << density << " " << propeller;
      EXPECT_NEAR(state.position.z(), 5, 0.1) << density << " " << propeller;
    }
  }
}

}  // namespace
}  // namespace driftlab::testing
