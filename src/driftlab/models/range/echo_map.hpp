#pragma once

// An occupancy grid from a sonar's signal strengths, by the binary Bayes filter (Probabilistic Robotics, table 4.2).

#include <optional>
#include <span>

#include "driftlab/models/range/range_beams.hpp"

namespace driftlab::models {

/// What the first sweep lets the vehicle assume about the corner that it starts in.
struct StartBox {
  static constexpr double kWallPrior = 0.75;

  Vec2 stern;  ///< the two stern boundaries run through it, along x and along y
  Vec2 ahead;  ///< ±1 each: the side of them on which the vehicle is
  std::optional<double> wall_x;
  std::optional<double> wall_y;

  /// How far a point lies behind the stern boundaries.
  [[nodiscard]] double behind(Vec2 point) const {
    return std::max({0.0, (stern.x - point.x) * ahead.x, (stern.y - point.y) * ahead.y});
  }
};

class EchoMap {
 public:
  /// It knows the grid's size and place, and nothing of what is in it.
  explicit EchoMap(const OccupancyGrid& like);

  struct Gain {
    double probability = 0;  ///< the sum of the changes, as the thesis counts information
    double bits = 0;         ///< the fall in entropy
  };
  Gain update(const EchoModel& model, std::span<const Echo> echoes);
  /// A cell counts as looked at once the updates add up to something. `model` only scales the signals that are shown.
  Gain update(const EchoModel& model, std::span<const CellUpdate> updates);
  /// Finds the walls among the first echoes, and extends them to the stern boundaries. Call it before their update.
  StartBox assume_start_box(const EchoModel& model, std::span<const Echo> echoes, const Pose& vehicle);

  /// Occupied or free where that is over 0.9 likely.
  [[nodiscard]] const OccupancyGrid& grid() const { return grid_; }
  [[nodiscard]] const Image& log_odds() const { return log_odds_; }
  [[nodiscard]] const Image& entropies() const { return entropies_; }
  /// The sweeps that reached each cell, and the mean of their signals.
  [[nodiscard]] const Image& looks() const { return looks_; }
  [[nodiscard]] const Image& signals() const { return signals_; }
  [[nodiscard]] double entropy() const { return entropy_; }

  static double probability(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

 private:
  Gain set(CellIndex cell, double log_odds);

  OccupancyGrid grid_;
  Image log_odds_;
  Image entropies_;
  Image looks_;
  Image signals_;
  double entropy_;
};

}  // namespace driftlab::models
