#pragma once

// A forward-looking sonar that gives a signal strength for each cell that it reaches.

#include <utility>
#include <vector>

#include "driftlab/core/random.hpp"
#include "driftlab/models/range/occupancy_grid.hpp"
#include "driftlab/models/vehicle/hover_dynamics.hpp"

namespace driftlab::models {

struct Echo {
  CellIndex cell;
  float strength = 0;
};

struct EchoModel {
  static constexpr double kHalfAngle = kPi / 4;
  /// m ahead of the vehicle's middle.
  static constexpr double kMount = HoverDynamics::kLength / 2 - HoverDynamics::kRadius;

  struct Density {
    double mean = 0;
    double deviation = 1;

    [[nodiscard]] double log_at(double strength) const {
      return -square((strength - mean) / deviation) / 2 - std::log(deviation * std::sqrt(kTwoPi));
    }
  };

  double range = 5;  ///< m
  Density water{0.36, 0.13};
  Density object{0.62, 0.13};

  /// What a signal adds to the log odds that its cell is occupied.
  [[nodiscard]] double log_likelihood_ratio(double strength) const {
    return object.log_at(strength) - water.log_at(strength);
  }
  [[nodiscard]] double evidence(double strength) const { return log_likelihood_ratio(strength); }  ///< its name in 1.0
};

/// Calls `visit` for the cells of Bresenham's lines that fan out from `from`, each up to and with the first cell that
/// is not free. The lines lie close enough to miss no cell, so near the start they visit some many times.
template <class Visit>
void fan_out(const OccupancyGrid& world, const Pose& from, double half_angle, double range, Visit visit) {
  const int rays = static_cast<int>(2.8 * half_angle * range / world.resolution) + 1;
  for (int ray = 0; ray <= rays; ++ray) {
    const Vec2 end = from.position + unit_vector(from.heading + half_angle * (2.0 * ray / rays - 1)) * range;
    trace_line(world.index_of(from.position), world.index_of(end), [&](CellIndex cell) {
      if (world.contains(cell)) visit(cell);
      return world.at(cell) == Cell::kFree;
    });
  }
}

/// One sweep: a signal for each cell in the fan. What lies in a shadow gives none.
inline std::vector<Echo> sweep(const EchoModel& model, const OccupancyGrid& world, const Pose& vehicle,
                               Random& random) {
  const Pose sonar = vehicle * Pose{{EchoModel::kMount, 0}};
  const CellIndex middle = world.index_of(sonar.position);
  const int reach = static_cast<int>(model.range / world.resolution) + 2;
  ByteImage heard(2 * reach + 1, 2 * reach + 1);
  std::vector<Echo> echoes;
  fan_out(world, sonar, EchoModel::kHalfAngle, model.range, [&](CellIndex cell) {
    if (std::exchange(heard.at(cell.x - middle.x + reach, cell.y - middle.y + reach), 1) != 0) return;
    const EchoModel::Density& density = world.at(cell) == Cell::kFree ? model.water : model.object;
    echoes.push_back({cell, static_cast<float>(density.mean + density.deviation * random.normal())});
  });
  return echoes;
}

}  // namespace driftlab::models
