#pragma once

#include <vector>

#include "driftlab/models/range/occupancy_grid.hpp"

namespace driftlab::control {

/// The cheapest routes from one cell to all others, by Dijkstra's method over eight neighbours.
class GridRoutes {
 public:
  /// `costs` are per cell width travelled. An infinite one blocks its cell, and the corners beside it.
  GridRoutes(const Image& costs, models::CellIndex source);

  /// Infinite where no route leads.
  [[nodiscard]] float cost_to(models::CellIndex cell) const { return totals_.at(cell.x, cell.y); }
  /// The cells that can be reached, cheapest first.
  [[nodiscard]] const std::vector<models::CellIndex>& reached() const { return reached_; }
  /// From the source to a cell that can be reached.
  [[nodiscard]] std::vector<models::CellIndex> route_to(models::CellIndex cell) const;

 private:
  Image totals_;
  Raster<models::CellIndex> previous_;
  std::vector<models::CellIndex> reached_;
};

}  // namespace driftlab::control
