#pragma once

// Motion in a map (Probabilistic Robotics, table 5.7): p(x | u, x', m) is p(x | u, x') times p(x | m), normalised.

#include "driftlab/core/random.hpp"
#include "driftlab/models/range/occupancy_grid.hpp"

namespace driftlab::models {

struct MapConstraint {
  /// The textbook checks only the end of a step, and so lets a long one go through a wall.
  enum class Check { kNothing, kEnd, kWay };

  const OccupancyGrid* grid = nullptr;
  Check check = Check::kNothing;

  /// The way is taken to be straight.
  [[nodiscard]] bool allows(Vec2 from, Vec2 to) const {
    if (check == Check::kNothing) return true;
    const auto open = [&](CellIndex cell) { return grid->at(cell) == Cell::kFree; };
    bool clear = open(grid->index_of(to));
    if (clear && check == Check::kWay) {
      trace_line(grid->index_of(from), grid->index_of(to), [&](CellIndex cell) { return clear = open(cell); });
    }
    return clear;
  }

  /// Draws until the map allows the step. A robot with next to no way out stays where it is.
  template <class Model>
  [[nodiscard]] Pose sample(const Model& model, const Pose& from, Random& random) const {
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
      const Pose to = model.sample(from, random);
      if (allows(from.position, to.position)) return to;
    }
    return from;
  }

  static constexpr int kAttempts = 50;
};

}  // namespace driftlab::models
