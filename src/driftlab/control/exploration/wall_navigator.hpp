#pragma once

// Dead reckoning, corrected against the walls that the vehicle has mapped itself: an EKF of its pose and its gyro's
// bias.

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/models/range/range_beams.hpp"

namespace driftlab::control {

class WallNavigator {
 public:
  /// The start is the map's frame, and so is certain. `like` gives the map's size.
  WallNavigator(const models::OccupancyGrid& like, const models::Planar& start);

  /// `step` is in the vehicle's own axes, as its DVL and its gyro give it.
  void move(const models::Planar& step, double duration);
  /// Each echo is set against the line through the earlier echoes about it, and then joins them.
  void correct(const models::RangeBeams::Ranges& ranges);

  [[nodiscard]] models::Planar pose() const { return {{state_.mean[0], state_.mean[1]}, state_.mean[2]}; }

 private:
  struct Echoes {
    Vec2 mean;
    double weight = 0;
  };
  struct Wall {
    Vec2 point;
    Vec2 normal;
    double variance = 0;  ///< across it
  };

  [[nodiscard]] std::optional<Wall> wall_near(Vec2 point) const;
  [[nodiscard]] models::CellIndex cell_of(Vec2 point) const;

  bayes::Gaussian<4> state_;
  Raster<Echoes> echoes_;
};

}  // namespace driftlab::control
