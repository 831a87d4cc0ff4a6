#include "driftlab/io/text/table.hpp"

#include <fmt/core.h>

#include <cmath>

namespace driftlab::io {
namespace {

std::string csv_cell(const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  std::string safe = formula ? "'" + text : text;
  if (safe.find_first_of(",;\"\r\n") == std::string::npos) return safe;
  std::string escaped = "\"";
  for (const char c : safe) escaped.append(c == '"' ? 2 : 1, c);
  return escaped + '"';
}

std::string csv_cell(double number) {
  if (!std::isfinite(number)) return "";
  // Nine digits are plenty, but for clock times and map coordinates, which need their decimals too.
  if (std::abs(number) < 1000) return fmt::format("{:.9g}", number);
  return fmt::format("{}", std::round(number * 1e6) / 1e6);
}

std::string csv_cell(const Table::Cell& cell) {
  return std::visit([](const auto& value) { return csv_cell(value); }, cell);
}

template <class Cells>
void append_row(std::string& csv, const Cells& cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) csv += (i > 0 ? "," : "") + csv_cell(cells[i]);
  csv += '\n';
}

}  // namespace

std::string to_csv(const Table& table) {
  std::string csv;
  append_row(csv, table.columns);
  for (const auto& row : table.rows) append_row(csv, row);
  return csv;
}

Table trajectory_table(const Trajectory& trajectory, Vec2 origin) {
  Table table{{"t", "x", "y", "theta"}, {}};
  for (const auto& [time, pose] : trajectory) {
    table.rows.push_back({time, pose.position.x + origin.x, pose.position.y + origin.y, pose.heading.radians()});
  }
  return table;
}

Table covariance_table(const std::vector<TimedCovariance>& covariances) {
  Table table{{"t", "var_x", "var_y", "cov_xy", "var_theta"}, {}};
  for (const auto& [time, position, heading] : covariances)
    table.rows.push_back({time, position.xx, position.yy, position.xy, heading});
  return table;
}

}  // namespace driftlab::io
