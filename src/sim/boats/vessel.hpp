#pragma once

// A real boat: not quite what its model says, in a sea, with sensors that err.

#include "driftlab/core/se3.hpp"
#include "driftlab/models/vehicle/boat_sensors.hpp"
#include "sim/boats/sea.hpp"

namespace driftlab::sim {

class Vessel {
 public:
  /// It starts adrift. `stream` tells the boats of one seed apart.
  Vessel(const models::BoatModel& nominal, const Sea& sea, const Pose& pose, double time, std::uint32_t seed,
         std::uint32_t stream);

  /// One tick, with `pull` newtons on it from lines.
  models::BoatMeasurements step(const Sea& sea, const models::TwinThrust& order, Vec2 pull = {});

  [[nodiscard]] const models::BoatState& state() const { return state_; }
  [[nodiscard]] double time() const { return time_; }
  /// With the roll and pitch that the waves give it; x is ahead and z up.
  [[nodiscard]] Pose3 world_from_boat() const {
    return {attitude_, {state_.pose.position.x, state_.pose.position.y, 0}};
  }

  /// Its controller is not told. `inertia` multiplies its moment of inertia, and `port` its port thruster's force.
  void alter(double inertia, double port) {
    model_.inertia *= inertia;
    port_share_ = port;
  }
  void place(const Pose& pose);
  /// If the two overlap, they are parted, and lose their closing speed. Gives the speed of one past the other before.
  static std::optional<double> bump(Vessel& a, Vessel& b);

 private:
  [[nodiscard]] Quaterniond attitude_in(const Sea& sea) const;

  models::BoatModel model_;
  models::BoatState state_;
  Random random_;
  double time_;
  std::size_t ticks_ = 0;
  Quaterniond attitude_;
  Vector3d accel_bias_;
  Vector3d gyro_bias_;
  Vec2 gps_error_;  ///< the part that lasts
  double compass_error_;
  double port_share_ = 1;
};

}  // namespace driftlab::sim
