#include "driftlab/models/range/range_map.hpp"

#include <utility>

namespace driftlab::models {
namespace {

/// Whether some wall is a wall, or the map's edge, this many cells to either side and above and below as well.
bool has_solid_block(const OccupancyGrid& grid, int cells) {
  const auto solid = [&](int x, int y) { return !grid.contains({x, y}) || grid.cells.at(x, y) == Cell::kOccupied; };
  for (int y = 0; y < grid.cells.height; ++y) {
    for (int x = 0; x < grid.cells.width; ++x) {
      if (solid(x, y) && solid(x - cells, y) && solid(x + cells, y) && solid(x, y - cells) && solid(x, y + cells))
        return true;
    }
  }
  return false;
}

/// The distance field without the insides of what is thicker than a wall. Else a scan that ends anywhere in a solid
/// block, such as the black surround of a floor plan, would fit better than it does in its true place.
Image distances_to_faces(const OccupancyGrid& grid) {
  const double skin = std::max(0.15, 2 * grid.resolution);
  if (!has_solid_block(grid, static_cast<int>(skin / grid.resolution))) return distance_field(grid);
  OccupancyGrid hollow = grid;
  for (Cell& cell : hollow.cells.pixels) cell = cell == Cell::kOccupied ? Cell::kFree : Cell::kOccupied;
  {
    const Image depths = distance_field(hollow);
    for (std::size_t i = 0; i < depths.pixels.size(); ++i)
      hollow.cells.pixels[i] = depths.pixels[i] > 1.01 * skin ? Cell::kUnknown : grid.cells.pixels[i];
  }
  return distance_field(hollow);
}

}  // namespace

RangeMap::RangeMap(OccupancyGrid grid) : grid_(std::move(grid)), distances_(distances_to_faces(grid_)) {
  for (std::uint32_t i = 0; i < grid_.cells.pixels.size(); ++i) {
    if (grid_.cells.pixels[i] == Cell::kFree) free_.push_back(i);
  }
}

double RangeMap::distance(Vec2 point) const {
  const Vec2 at = point * (1 / grid_.resolution) - Vec2{0.5, 0.5};
  const double outside = std::max({-at.x, -at.y, at.x - (distances_.width - 1), at.y - (distances_.height - 1), 0.0});
  return distances_.sample(at) + outside * grid_.resolution;
}

Vec2 RangeMap::distance_gradient(Vec2 point) const {
  const double step = grid_.resolution / 8;
  return Vec2{distance(point + Vec2{step, 0}) - distance(point - Vec2{step, 0}),
              distance(point + Vec2{0, step}) - distance(point - Vec2{0, step})} *
         (0.5 / step);
}

double RangeMap::cast(Vec2 from, Vec2 direction, double reach) const {
  // In cells. Far from walls the ray leaps by the distance field; near them it goes from cell to cell.
  const double per_metre = 1 / grid_.resolution;
  const Vec2 start = from * per_metre;
  const Vec2 pace{1 / std::max(std::abs(direction.x), 1e-12), 1 / std::max(std::abs(direction.y), 1e-12)};
  double through_cell = 0;
  for (double gone = 0; gone < reach * per_metre;) {
    const Vec2 at = start + direction * gone;
    if (!(at.x >= 0 && at.y >= 0 && at.x < distances_.width && at.y < distances_.height)) break;
    const int x = static_cast<int>(at.x);
    const int y = static_cast<int>(at.y);
    const double clear = distances_.at(x, y) * per_metre;
    // On to the middle of the cell, but no further along a wall than a glancing ray can be trusted.
    if (grid_.cells.at(x, y) == Cell::kOccupied) return (gone + std::min(through_cell / 2, 2.0)) * grid_.resolution;
    if (clear > 2.5) {
      gone += clear - 1.5;
      continue;
    }
    const double to_side = (direction.x > 0 ? x + 1 - at.x : at.x - x) * pace.x;
    const double to_top = (direction.y > 0 ? y + 1 - at.y : at.y - y) * pace.y;
    through_cell = to_side < to_top ? pace.x : pace.y;
    gone += std::min(to_side, to_top) + 1e-6;
  }
  return kNoWall;
}

Vec2 RangeMap::draw_free(Random& random) const {
  const auto cell = static_cast<int>(free_[random.index(free_.size())]);
  const int row = cell / grid_.cells.width;
  return Vec2{cell % grid_.cells.width + random.uniform(), row + random.uniform()} * grid_.resolution;
}

}  // namespace driftlab::models
