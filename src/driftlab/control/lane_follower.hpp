#pragma once

// Line-of-sight guidance along a survey's lanes, which run north and south and follow each other eastwards.

#include "driftlab/core/geometry.hpp"

namespace driftlab::control {

struct Lanes {
  int count = 4;
  double length = 120;  ///< m
  double spacing = 25;

  /// The point that lies this share of the way along them.
  [[nodiscard]] Vec2 at(double share) const {
    const int lane = std::min(static_cast<int>(share * count), count - 1);
    const double along = share * count - lane;
    return {lane * spacing, length * (lane % 2 == 0 ? along : 1 - along)};
  }
};

class LaneFollower {
 public:
  explicit LaneFollower(const Lanes& lanes) : lanes_(lanes) {}

  /// The yaw to steer, clockwise from north, with the bow turned into the `current` as far as that is known.
  double steer(Vec2 position, Vec2 current, double speed) {
    constexpr double kLookAhead = 12;  // m
    if (lane_ % 2 == 0 ? position.y > lanes_.length : position.y < 0) ++lane_;
    const Vec2 aim{lane_ * lanes_.spacing - position.x, lane_ % 2 == 0 ? kLookAhead : -kLookAhead};
    const double crab = std::asin(std::clamp(current.dot(unit_vector(aim.direction()).left()) / speed, -0.8, 0.8));
    return kPi / 2 - std::atan2(aim.y, aim.x) + crab;
  }

  [[nodiscard]] int lane() const { return lane_; }
  [[nodiscard]] bool finished() const { return lane_ >= lanes_.count; }

 private:
  Lanes lanes_;
  int lane_ = 0;
};

}  // namespace driftlab::control
