#pragma once

#include "driftlab/models/vehicle/auv_dynamics.hpp"

namespace driftlab::control {

struct AuvOrders {
  double propeller = 0;  ///< turns a second
  double yaw = 0;        ///< rad clockwise from north; not wrapped, so that it also says which way to turn
  double depth = 0;      ///< m
};

/// Heading by the rudder, and depth by the elevator through an inner loop on pitch.
class AuvAutopilot {
 public:
  explicit AuvAutopilot(double yaw) : aim_(yaw) {}

  models::AuvControls steer(const models::AuvState& state, const AuvOrders& orders, double duration);

 private:
  double aim_;  ///< follows the ordered yaw at a rate that the sonar can keep up with
  double yaw_integral_ = 0;
  double depth_integral_ = 0;
};

}  // namespace driftlab::control
