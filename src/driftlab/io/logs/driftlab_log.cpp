#include "driftlab/io/logs/driftlab_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "driftlab/io/columns/header.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

std::optional<Header> find_log_header(const TextTable& table) {
  static const std::vector<Quantity> kColumns{{"type", {"type"}},
                                              {"t", {"t"}, Dimension::kTime, {"s"}},
                                              {"id", {"id"}},
                                              {"x", {"x"}, Dimension::kLength, {"m"}},
                                              {"y", {"y"}, Dimension::kLength, {"m"}},
                                              {"theta", {"theta"}, Dimension::kAngle, {"rad"}},
                                              {"v", {"v"}, Dimension::kSpeed, {"m/s"}},
                                              {"omega", {"omega"}, Dimension::kTurnRate, {"rad/s"}},
                                              {"distance", {"distance"}, Dimension::kLength, {"m"}},
                                              {"turn", {"turn"}, Dimension::kAngle, {"rad"}},
                                              {"range", {"range"}, Dimension::kLength, {"m"}},
                                              {"bearing", {"bearing"}, Dimension::kAngle, {"rad"}}};
  return Header::find(table, kColumns,
                      [](const Header& header) { return header.has("type") && (header.has("t") || header.has("id")); });
}

void read_log_row(const TextTable& table, const Header& header, const TextTable::Row& row, LogBuilder& builder) {
  const LogBuilder::Source source{&table, row.line};
  table.check_width(row, header.width());
  // Braces fix the order in which cells are read, and so which fault is reported first.
  const auto cells = [&](auto... names) { return std::array{header.number(row, names)...}; };
  const std::string type = lower_case(row.cell(header.column("type").index));
  if (type == "landmark") {
    const auto [id, x, y] = cells("id", "x", "y");
    builder.add_landmark(source, id, {x, y});
  } else if (type == "velocity") {
    const auto [t, v, omega] = cells("t", "v", "omega");
    builder.add_velocity(source, t, v, omega);
  } else if (type == "odometry") {
    const auto [t, distance, turn] = cells("t", "distance", "turn");
    builder.add_increment(source, t, distance, turn);
  } else if (type == "sighting") {
    const auto [t, id] = cells("t", "id");
    const auto range = header.number_if_any(row, "range");
    builder.add_observation(source, t, id, range, header.number_if_any(row, "bearing"));
  } else if (type == "truth") {
    const auto [t, x, y, theta] = cells("t", "x", "y", "theta");
    builder.add_truth(source, t, {x, y}, theta);
  } else if (type != "type") {  // The header comes again where files were joined.
    throw source.error(fmt::format("the row's type is {}", in_quotes(type)),
                       "Use landmark, velocity, odometry, sighting or truth, or start the line with #");
  }
}

}  // namespace

bool is_driftlab_log(const TextTable& table) {
  return find_log_header(table).has_value();
}

void read_driftlab_log(const TextTable& table, LogBuilder& builder) {
  const auto header = find_log_header(table);
  if (!header) return;
  header->check_units();
  header->check_unique();
  for (const std::string_view title : header->others())
    builder.warn(
        fmt::format("{}: the column {} is not one of Driftlab's, and was left out.", table.name(), in_quotes(title)));
  for (std::size_t i = 0; i < table.lines(); ++i) {
    if (const TextTable::Row row = table.line(i); row.line > header->row().line)
      read_log_row(table, *header, row, builder);
  }
}

}  // namespace driftlab::io
