#pragma once

// A DVL or navigation table, read by the names of its columns. docs/formats.md lists them.

#include <optional>
#include <string>
#include <vector>

#include "driftlab/core/geometry.hpp"
#include "driftlab/io/columns/header.hpp"

namespace driftlab::io {

/// What the table lacks, or leaves blank in this row, is empty.
struct NavigationRow {
  std::optional<double> time;       ///< s; never falls
  std::optional<double> frame;      ///< never falls
  std::optional<double> ping;       ///< never falls
  std::optional<Vec2> position;     ///< m east and north
  std::optional<Angle> heading;     ///< anticlockwise from east
  std::optional<Vec2> velocity;     ///< m/s forward and to port
  std::optional<double> distance;   ///< m travelled
  std::optional<double> turn_rate;  ///< rad/s anticlockwise
};

struct NavigationLog {
  std::string name;
  std::vector<NavigationRow> rows;
};

std::span<const Quantity> navigation_columns();

/// Whether it has a header with a position, a speed or a distance.
bool is_navigation_log(const TextTable& table);

/// Nothing if the table is none. Throws InputError for a bad cell.
std::optional<NavigationLog> read_navigation_log(const TextTable& table);

}  // namespace driftlab::io
