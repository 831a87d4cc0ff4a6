#pragma once

#include "driftlab/models/range/occupancy_grid.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::laser {

/// Occupancy grid mapping with known poses (Probabilistic Robotics, tables 9.1 and 9.2), in log odds.
class GridMapper {
 public:
  // What a beam adds to the cell where it ends, and to those that it crosses. Glancing beams cross the cells of a wall,
  // so a return has to outweigh several of them.
  static constexpr float kReturn = 1.5;
  static constexpr float kPass = -0.3;

  /// `area` is in the world's frame. What lies outside it is left out.
  GridMapper(const Box& area, double resolution);

  /// A beam with no return says nothing: it may have been lost on glass, or on a dark wall.
  void add(const Pose& world_from_robot, const models::Scan& scan);

  [[nodiscard]] const models::OccupancyGrid& grid() const { return grid_; }

 private:
  void update(models::CellIndex cell, float change);

  models::OccupancyGrid grid_;
  Image log_odds_;
};

}  // namespace driftlab::laser
