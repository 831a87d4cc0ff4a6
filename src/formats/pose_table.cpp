#include "formats/pose_table.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "formats/text.hpp"

namespace driftlab {
namespace {

constexpr std::array kNames{"t", "x", "y", "theta"};

struct Layout {
  std::array<std::size_t, 4> columns{0, 1, 2, 3};
  std::array<std::string, 4> units;
  std::size_t width = 4;
  std::size_t line = 0;
};

std::optional<Layout> find_layout(const TextTable& table) {
  const std::map<std::string, std::size_t> known{{"t", 0}, {"time", 0},  {"timestamp", 0}, {"x", 1},
                                                 {"y", 2}, {"theta", 3}, {"yaw", 3},       {"heading", 3}};
  bool titled = false;
  for (const TextTable::Row& row : table.preamble()) {
    Layout layout{.width = row.cells.size(), .line = row.line};
    unsigned found = 0;
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const ColumnTitle title = parse_column_title(row.cells[column]);
      if (!known.contains(title.name)) continue;
      const std::size_t field = known.at(title.name);
      layout.columns.at(field) = column;
      layout.units.at(field) = title.unit;
      found |= 1U << field;
    }
    if (found == 15) return layout;
    titled = titled || row.cells.size() == 4;
  }
  return !titled && table.size() > 0 && table.row(0).cells.size() == 4 ? std::optional(Layout{}) : std::nullopt;
}

}  // namespace

bool is_pose_table(const TextTable& table) {
  return find_layout(table).has_value();
}

Trajectory read_pose_table(const TextTable& table) {
  const Layout layout = find_layout(table).value_or(Layout{});
  const bool degrees = layout.units[3] == "°" || layout.units[3].starts_with("deg");
  constexpr std::array kUnits{"s", "m", "m", "rad"};
  for (std::size_t field = 0; field < 4; ++field) {
    const std::string& unit = layout.units.at(field);
    if (unit.empty() || unit == kUnits.at(field) || (field == 3 && degrees)) continue;
    throw table.error(layout.line, fmt::format("{} is in {}", kNames.at(field), in_quotes(unit)),
                      fmt::format("Give it in {}", kUnits.at(field)));
  }
  Trajectory poses;
  for (std::size_t i = 0; i < table.lines(); ++i) {
    const TextTable::Row row = table.line(i);
    if (layout.line > 0 ? row.line <= layout.line : i + table.size() < table.lines()) continue;
    table.check_width(row, layout.width);
    std::array<double, 4> values{};
    for (std::size_t field = 0; field < 4; ++field)
      values.at(field) = table.number(row, layout.columns.at(field), kNames.at(field));
    if (std::max(std::abs(values[1]), std::abs(values[2])) > 1e8)
      throw table.error(row.line, "the position is over 100,000 km away", "Give it in metres");
    poses.push_back({values[0], {{values[1], values[2]}, Angle(values[3] * (degrees ? kDegree : 1))}});
  }
  return poses;
}

}  // namespace driftlab
