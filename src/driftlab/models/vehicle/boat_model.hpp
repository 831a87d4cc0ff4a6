#pragma once

// A small round boat with two thrusters side by side.

#include "driftlab/core/geometry.hpp"

namespace driftlab::models {

/// N, ahead.
struct TwinThrust {
  double port = 0;
  double starboard = 0;
};

struct BoatState {
  Pose pose;
  Vec2 velocity;  ///< in the world's axes
  double turn_rate = 0;
  TwinThrust thrust;  ///< it lags behind the order
};

/// What the surroundings do to a boat.
struct BoatLoad {
  Vec2 water;          ///< its velocity
  Vec2 acceleration;   ///< from waves, wind and lines
  double spin_up = 0;  ///< rad/s²
};

struct BoatModel {
  static constexpr double kRadius = 0.4;  ///< m
  static constexpr double kArm = 0.22;    ///< from the middle to a thruster
  static constexpr double kLag = 0.12;    ///< s

  struct Drag {
    double linear = 0;
    double quadratic = 0;

    [[nodiscard]] double at(double speed) const { return speed * (linear + quadratic * std::abs(speed)); }
  };

  double mass = 18;      ///< kg, with the water that it moves
  double inertia = 0.9;  ///< kg m²
  Drag surge{4, 6};
  Drag sway{12, 25};
  Drag yaw{0.7, 0.5};
  double most_ahead = 15;  ///< N, of each thruster
  double most_astern = 11;

  /// The same on wheels, which do not slip sideways.
  static BoatModel on_wheels() { return {.surge = {12, 0}, .sway = {400, 0}, .yaw = {2, 0}}; }

  /// Thrusts for a force and a torque. If they cannot have both, the torque comes first.
  [[nodiscard]] TwinThrust share(double force, double torque) const {
    const double difference = std::clamp(torque / (2 * kArm), -most_astern, most_astern);
    const double common = std::clamp(force / 2, std::abs(difference) - most_astern, most_ahead - std::abs(difference));
    return {common - difference, common + difference};
  }

  /// One step of the semi-implicit Euler method.
  [[nodiscard]] BoatState advanced(BoatState state, const TwinThrust& order, const BoatLoad& load,
                                   double duration) const {
    const double gain = 1 - std::exp(-duration / kLag);
    auto& [port, starboard] = state.thrust;
    port += gain * (std::clamp(order.port, -most_astern, most_ahead) - port);
    starboard += gain * (std::clamp(order.starboard, -most_astern, most_ahead) - starboard);
    const Vec2 ahead = unit_vector(state.pose.heading);
    const Vec2 flow = state.velocity - load.water;
    const Vec2 force =
        ahead * (port + starboard - surge.at(flow.dot(ahead))) - ahead.left() * sway.at(flow.dot(ahead.left()));
    state.velocity = state.velocity + (force * (1 / mass) + load.acceleration) * duration;
    state.turn_rate += (((starboard - port) * kArm - yaw.at(state.turn_rate)) / inertia + load.spin_up) * duration;
    state.pose = {state.pose.position + state.velocity * duration, state.pose.heading + state.turn_rate * duration};
    return state;
  }
};

}  // namespace driftlab::models
