#include "driftlab/control/auv_autopilot.hpp"

#include "driftlab/core/angle.hpp"

namespace driftlab::control {
namespace {

constexpr double kFastestTurn = 7 * kDegree;  // a second
constexpr double kFinLimit = 20 * kDegree;
constexpr double kSteepestPitch = 15 * kDegree;

double limited(double value, double limit) {
  return std::clamp(value, -limit, limit);
}

}  // namespace

models::AuvControls AuvAutopilot::steer(const models::AuvState& state, const AuvOrders& orders, double duration) {
  const double turn = limited((orders.yaw - aim_) * duration, kFastestTurn * duration);
  aim_ += turn;
  const double yaw_error = wrap_angle(aim_ - state.yaw());
  yaw_integral_ = limited(yaw_integral_ + 0.05 * yaw_error * duration, 0.05);
  const double rudder = 1.5 * yaw_error + yaw_integral_ + 0.8 * (turn / duration - state.velocity[5]);

  // The integral finds the pitch at which lift carries a vehicle that is heavy or light. It rests in a long dive.
  const double too_shallow = orders.depth - state.position.z();
  if (std::abs(too_shallow) < 1.5) depth_integral_ = limited(depth_integral_ + 0.01 * too_shallow * duration, 0.3);
  const double pitch = -limited(0.2 * too_shallow + depth_integral_, kSteepestPitch);
  const double elevator = 2 * (state.pitch() - pitch) + 0.8 * state.velocity[4];
  return {orders.propeller, limited(rudder, kFinLimit), limited(elevator, kFinLimit)};
}

}  // namespace driftlab::control
