#pragma once

#include <string>
#include <variant>
#include <vector>

#include "driftlab/core/trajectory.hpp"

namespace driftlab::io {

/// A table of results, to be written as CSV.
struct Table {
  /// A NaN is written as an empty cell.
  using Cell = std::variant<double, std::string>;

  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;
};

/// With a header row. Text that a spreadsheet would take for a formula gets a leading apostrophe.
std::string to_csv(const Table& table);

/// t, x, y, theta, with `origin` added to each position.
Table trajectory_table(const Trajectory& trajectory, Vec2 origin = {});

struct TimedCovariance {
  double time = 0;
  Covariance2 position;
  double heading = 0;
};

/// t, var_x, var_y, cov_xy, var_theta.
Table covariance_table(const std::vector<TimedCovariance>& covariances);

}  // namespace driftlab::io
