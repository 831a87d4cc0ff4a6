#pragma once

// A forward-looking sonar as real ones are: each of its beams has a width, and gives one noisy range or none.

#include <optional>

#include "driftlab/models/range/echo_model.hpp"

namespace driftlab::models {

struct RangeBeams {
  static constexpr std::size_t kCount = 36;
  static constexpr double kWidth = 2 * EchoModel::kHalfAngle / kCount;
  using Ranges = std::array<std::optional<double>, kCount>;

  static Angle bearing(std::size_t beam) {
    return Angle((static_cast<double>(beam) + 0.5) * kWidth - EchoModel::kHalfAngle);
  }
  static double deviation(double range) { return 0.02 + 0.005 * range; }
};

/// What a measurement adds to the log odds that a cell is occupied.
struct CellUpdate {
  CellIndex cell;
  float log_odds = 0;
};

/// The inverse sensor model (Probabilistic Robotics, table 9.2). A beam with no echo may have glanced off a wall, so it
/// says little, and nothing of what lies behind a cell that `log_odds` already takes for one.
std::vector<CellUpdate> inverse_beam_model(const RangeBeams::Ranges& ranges, const Pose& sonar, double max_range,
                                           const OccupancyGrid& grid, const Image& log_odds);

}  // namespace driftlab::models
