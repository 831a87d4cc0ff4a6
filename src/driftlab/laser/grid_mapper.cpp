#include "driftlab/laser/grid_mapper.hpp"

namespace driftlab::laser {

GridMapper::GridMapper(const Box& area, double resolution) {
  const Vec2 corner = Vec2{std::floor(area.low.x / resolution), std::floor(area.low.y / resolution)} * resolution;
  const Vec2 cells = (area.high - corner) * (1 / resolution);
  grid_ = {Raster<models::Cell>(static_cast<int>(cells.x) + 1, static_cast<int>(cells.y) + 1), resolution, {corner}};
  log_odds_ = Image(grid_.cells.width, grid_.cells.height);
}

void GridMapper::update(models::CellIndex cell, float change) {
  if (!grid_.contains(cell)) return;
  const float log_odds = log_odds_.at(cell.x, cell.y) += change;
  grid_.cells.at(cell.x, cell.y) = log_odds > 0 ? models::Cell::kOccupied : models::Cell::kFree;
}

void GridMapper::add(const Pose& world_from_robot, const models::Scan& scan) {
  const models::Placement place(grid_.world_from_map.inverse() * world_from_robot);
  const models::CellIndex sensor = grid_.index_of(place.point(scan.origin));
  for (const Vec2 point : scan.end_points()) {
    const models::CellIndex end = grid_.index_of(place.point(point));
    models::trace_line(sensor, end, [&](models::CellIndex cell) {
      update(cell, kPass);
      return true;
    });
    update(end, kReturn);
  }
}

}  // namespace driftlab::laser
