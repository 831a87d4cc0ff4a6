#pragma once

#include <cstdint>
#include <cstdlib>

#include "driftlab/core/raster.hpp"

namespace driftlab::models {

enum class Cell : std::uint8_t { kUnknown, kFree, kOccupied };

struct CellIndex {
  int x = 0;
  int y = 0;

  bool operator==(const CellIndex&) const = default;
};

/// A map of square cells. Its own frame starts at the outer corner of cell (0, 0), with y growing along the rows'
/// numbers: row 0 is the lowest. Models and filters work in that frame, where single precision is enough.
struct OccupancyGrid {
  Raster<Cell> cells;
  double resolution = 0.05;  ///< m
  Pose world_from_map;

  [[nodiscard]] Vec2 size() const { return Vec2{1.0 * cells.width, 1.0 * cells.height} * resolution; }
  [[nodiscard]] bool contains(CellIndex at) const {
    return at.x >= 0 && at.y >= 0 && at.x < cells.width && at.y < cells.height;
  }
  [[nodiscard]] CellIndex index_of(Vec2 point) const {
    const auto along = [&](double value) {
      return static_cast<int>(std::clamp(std::floor(value / resolution), -1e6, 1e6));
    };
    return {along(point.x), along(point.y)};
  }
  [[nodiscard]] Vec2 centre_of(CellIndex at) const { return Vec2{at.x + 0.5, at.y + 0.5} * resolution; }
  /// Everything outside is unknown.
  [[nodiscard]] Cell at(CellIndex index) const { return contains(index) ? cells.at(index.x, index.y) : Cell::kUnknown; }
  [[nodiscard]] Cell at(Vec2 point) const { return at(index_of(point)); }

  /// Sets every cell that the box touches.
  void fill(const Box& box, Cell cell);
};

/// Bresenham's line. Calls `visit` for each cell from `from` up to, but not including, `to`, until it returns false.
template <class Visit>
void trace_line(CellIndex from, CellIndex to, Visit visit) {
  const int across = std::abs(to.x - from.x);
  const int up = std::abs(to.y - from.y);
  const CellIndex step{to.x > from.x ? 1 : -1, to.y > from.y ? 1 : -1};
  for (int error = across - up; from != to && visit(from);) {
    const int twice = 2 * error;
    if (twice >= -up) {
      error -= up;
      from.x += step.x;
    }
    if (twice <= across) {
      error += across;
      from.y += step.y;
    }
  }
}

/// For each cell, the distance in metres from its centre to that of the nearest occupied one. It is exact, and takes
/// time in proportion to the cells (Felzenszwalb and Huttenlocher 2012).
Image distance_field(const OccupancyGrid& grid);

}  // namespace driftlab::models
