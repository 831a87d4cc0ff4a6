#pragma once

#include <vector>

#include "driftlab/core/random.hpp"
#include "driftlab/models/range/occupancy_grid.hpp"

namespace driftlab::models {

/// A grid made ready for range sensors. A wall's face is taken to run through the centres of its cells, which is where
/// the measurements that made it lie on average.
class RangeMap {
 public:
  /// What cast() gives if it meets no wall.
  static constexpr double kNoWall = 1e6;

  explicit RangeMap(OccupancyGrid grid);

  [[nodiscard]] const OccupancyGrid& grid() const { return grid_; }
  [[nodiscard]] const Image& distances() const { return distances_; }

  /// To the nearest wall, interpolated between cells. It grows outside the map, and deep inside a solid block.
  [[nodiscard]] double distance(Vec2 point) const;
  [[nodiscard]] Vec2 distance_gradient(Vec2 point) const;

  /// How far a ray goes along the unit vector `direction`, if it meets a wall within `reach`.
  [[nodiscard]] double cast(Vec2 from, Vec2 direction, double reach) const;

  [[nodiscard]] double free_area() const { return static_cast<double>(free_.size()) * square(grid_.resolution); }
  /// Uniform over the free cells, of which there has to be one.
  [[nodiscard]] Vec2 draw_free(Random& random) const;

 private:
  OccupancyGrid grid_;
  Image distances_;
  std::vector<std::uint32_t> free_;
};

}  // namespace driftlab::models
