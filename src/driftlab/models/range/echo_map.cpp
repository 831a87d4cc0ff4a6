#include "driftlab/models/range/echo_map.hpp"

#include <map>

namespace driftlab::models {
namespace {

/// Beyond it a probability is 0 or 1 for all purposes.
constexpr double kSurest = 30;

/// The row or column with the largest log odds, if that is enough for a wall.
std::optional<int> strongest_line(const std::map<int, double>& log_likelihood_ratio) {
  const auto best = std::max_element(log_likelihood_ratio.begin(), log_likelihood_ratio.end(),
                                     [](const auto& a, const auto& b) { return a.second < b.second; });
  return best != log_likelihood_ratio.end() && best->second > 8 ? std::optional(best->first) : std::nullopt;
}

}  // namespace

EchoMap::EchoMap(const OccupancyGrid& like)
    : grid_{{like.cells.width, like.cells.height}, like.resolution, like.world_from_map},
      log_odds_(like.cells.width, like.cells.height),
      entropies_(like.cells.width, like.cells.height, 1),
      looks_(log_odds_),
      signals_(log_odds_),
      entropy_(static_cast<double>(log_odds_.pixels.size())) {}

EchoMap::Gain EchoMap::set(CellIndex cell, double log_odds) {
  float& held = log_odds_.at(cell.x, cell.y);
  log_odds = std::clamp(log_odds, -kSurest, kSurest);
  if (log_odds == held) return {};
  const double p = probability(log_odds);
  const auto bits = static_cast<float>(-p * std::log2(p) - (1 - p) * std::log2(1 - p));
  const Gain gain{std::abs(p - probability(held)), entropies_.at(cell.x, cell.y) - double{bits}};
  held = static_cast<float>(log_odds);
  entropies_.at(cell.x, cell.y) = bits;
  entropy_ -= gain.bits;
  grid_.cells.at(cell.x, cell.y) = p > 0.9 ? Cell::kOccupied : p < 0.1 ? Cell::kFree : Cell::kUnknown;
  return gain;
}

EchoMap::Gain EchoMap::update(const EchoModel& model, std::span<const Echo> echoes) {
  Gain total;
  for (const auto& [cell, strength] : echoes) {
    const Gain gain = set(cell, log_odds_.at(cell.x, cell.y) + model.log_likelihood_ratio(strength));
    total = {total.probability + gain.probability, total.bits + gain.bits};
    signals_.at(cell.x, cell.y) += (strength - signals_.at(cell.x, cell.y)) / ++looks_.at(cell.x, cell.y);
  }
  return total;
}

EchoMap::Gain EchoMap::update(const EchoModel& model, std::span<const CellUpdate> updates) {
  // Errors of the pose last, so no cell may become too sure to be corrected.
  constexpr double kSurestByBeams = 10;
  Gain total;
  for (const auto& [cell, change] : updates) {
    const double log_odds =
        std::clamp<double>(log_odds_.at(cell.x, cell.y) + change, -kSurestByBeams / 2, kSurestByBeams);
    const Gain gain = set(cell, log_odds);
    total = {total.probability + gain.probability, total.bits + gain.bits};
    float& looks = looks_.at(cell.x, cell.y);
    float& signal = signals_.at(cell.x, cell.y);
    if (looks > 0 || std::abs(log_odds) > 0.8)
      signal += (static_cast<float>(change > 0 ? model.object.mean : model.water.mean) - signal) / ++looks;
  }
  return total;
}

StartBox EchoMap::assume_start_box(const EchoModel& model, std::span<const Echo> echoes, const Pose& vehicle) {
  const Vec2 way = unit_vector(vehicle.heading);
  StartBox box{vehicle * Vec2{-HoverDynamics::kLength / 2, 0}, {std::copysign(1.0, way.x), std::copysign(1.0, way.y)}};
  std::map<int, double> columns;
  std::map<int, double> rows;
  for (const auto& [cell, strength] : echoes) {
    columns[cell.x] += model.log_likelihood_ratio(strength);
    rows[cell.y] += model.log_likelihood_ratio(strength);
  }
  const auto column = strongest_line(columns);
  const auto row = strongest_line(rows);
  if (column) box.wall_x = grid_.centre_of({*column, 0}).x;
  if (row) box.wall_y = grid_.centre_of({0, *row}).y;
  if (!column || !row) return box;
  const CellIndex stern = grid_.index_of(box.stern);
  for (const CellIndex end : {CellIndex{*column, stern.y}, CellIndex{stern.x, *row}}) {
    trace_line({*column, *row}, end, [&](CellIndex cell) {
      if (grid_.contains(cell)) set(cell, std::log(StartBox::kWallPrior / (1 - StartBox::kWallPrior)));
      return true;
    });
  }
  return box;
}

}  // namespace driftlab::models
