#pragma once

#include <vector>

#include "models/occupancy_grid.hpp"

namespace driftlab {

/// The cheapest routes from one cell to all others, by Dijkstra's method over eight neighbours.
class GridRoutes {
 public:
  /// `costs` are per cell width travelled. An infinite one blocks its cell, and the corners beside it.
  GridRoutes(const Image& costs, CellIndex source);

  /// Infinite where no route leads.
  [[nodiscard]] float cost_to(CellIndex cell) const { return totals_.at(cell.x, cell.y); }
  /// The cells that can be reached, cheapest first.
  [[nodiscard]] const std::vector<CellIndex>& reached() const { return reached_; }
  /// From the source to a cell that can be reached.
  [[nodiscard]] std::vector<CellIndex> route_to(CellIndex cell) const;

 private:
  Image totals_;
  Raster<CellIndex> previous_;
  std::vector<CellIndex> reached_;
};

}  // namespace driftlab
