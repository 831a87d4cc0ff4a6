#include "driftlab/io/logs/driftlab_log.hpp"

#include <fmt/core.h>

#include "driftlab/io/columns/header.hpp"
#include "driftlab/io/log_tables/log_rows.hpp"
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
                                              {"bearing", {"bearing"}, Dimension::kAngle, {"rad"}},
                                              {"vy", {"vy"}, Dimension::kSpeed, {"m/s"}},
                                              {"sideways", {"sideways"}, Dimension::kLength, {"m"}},
                                              {"steering", {"steering"}, Dimension::kAngle, {"rad"}},
                                              {"left", {"left"}},
                                              {"right", {"right"}},
                                              {"lat", {"lat", "latitude"}, Dimension::kAngle, {"deg"}},
                                              {"lon", {"lon", "longitude"}, Dimension::kAngle, {"deg"}}};
  return Header::find(table, kColumns,
                      [](const Header& header) { return header.has("type") && (header.has("t") || header.has("id")); });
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
  LogColumns columns;
  for (const auto& [key, column] : header->columns()) columns[std::string(key)] = {column.index, column.title.name};
  const LogRowReader reader{table, columns};
  for (std::size_t i = 0; i < table.lines(); ++i) {
    const TextTable::Row row = table.line(i);
    if (row.line <= header->row().line) continue;
    table.check_width(row, header->width());
    const std::string type = lower_case(row.cell(header->column("type").index));
    if (const auto kind = row_kind_named(type)) {
      reader.read(*kind, row, builder);
    } else if (type != "type") {  // The header comes again where files were joined.
      throw table.error(row.line, fmt::format("the row's type is {}", in_quotes(type)),
                        fmt::format("Use one of {}, or start the line with #", row_kind_names()));
    }
  }
}

}  // namespace driftlab::io
