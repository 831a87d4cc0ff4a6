#include "driftlab/io/logs/range_column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "driftlab/io/columns/header.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

struct Layout {
  std::optional<Column> range;
  std::optional<Column> expected;
  std::size_t width = 1;
  bool named = false;  ///< by a word that leaves no doubt that this is the header
};

Layout read_range_header(const TextTable& table, const TextTable::Row& row) {
  static const std::vector<std::string_view> kUnits{"m", "cm", "mm", "in", "ft"};
  static const std::vector<Quantity> kColumns{
      {"range", {"range"}, Dimension::kLength, kUnits},
      {"distance", {"distance"}, Dimension::kLength, kUnits},
      {"like a range", {"range*", "reading", "z", "measured*"}, Dimension::kLength, kUnits},
      {"anything", {"*"}, Dimension::kLength, kUnits},
      {"expected", {"expected", "expected*", "true*"}, Dimension::kLength, kUnits}};
  const Header header(table, row, kColumns);
  header.check_units();
  header.check_unique();
  if (header.has("range") && header.has("distance"))
    throw table.error(row.line, "two columns are headed as the ranges", "Rename or delete one");

  Layout layout{.width = header.width(), .named = header.has("range") || header.has("distance")};
  if (header.has("expected")) layout.expected = header.column("expected");
  if (header.width() == 1 && !layout.expected && header.has("anything")) layout.range = header.column("anything");
  for (const char* key : {"like a range", "distance", "range"}) {
    if (header.has(key)) layout.range = header.column(key);
  }
  return layout;
}

/// In a lone column nothing tells the table that a comma is a decimal mark, so it has split the number.
std::string range_text(const TextTable::Row& row, const Layout& layout) {
  const auto digits = [](std::string_view cell) {
    return !cell.empty() && cell.find_first_not_of("-0123456789") == std::string_view::npos;
  };
  if (layout.width == 1 && row.cells.size() == 2 && digits(row.cells[0]) && digits(row.cells[1]))
    return fmt::format("{}.{}", row.cells[0], row.cells[1]);
  std::string text = lower_case(row.cell(layout.range ? layout.range->index : 0));
  text.erase(text.find_last_not_of(';') + 1);
  std::replace(text.begin(), text.end(), ',', '.');
  return text;
}

/// With the index of the first line of measurements.
std::pair<Layout, std::size_t> find_layout(const TextTable& table) {
  Layout layout;
  std::size_t first = 0;
  for (; first < table.lines(); ++first) {
    const TextTable::Row row = table.line(first);
    const auto is_number = [&](std::string_view cell) { return table.try_number(cell).has_value(); };
    const auto numbers = static_cast<std::size_t>(std::count_if(row.cells.begin(), row.cells.end(), is_number));
    const std::string text = range_text(row, layout);
    if (2 * numbers >= row.cells.size() || parse_number(text)) break;
    // A first measurement that is no number must not pass for a header.
    if (layout.named || text == "inf" || text == "nan") break;
    layout = read_range_header(table, row);
  }
  return {layout, first};
}

}  // namespace

RangeColumn read_range_column(const TextTable& table) {
  const auto [layout, first] = find_layout(table);
  RangeColumn column;
  std::size_t invalid = 0;
  std::size_t joined = 0;
  for (std::size_t i = first; i < table.lines(); ++i) {
    const TextTable::Row row = table.line(i);
    const std::string text = range_text(row, layout);
    const bool split_number = layout.width == 1 && row.cells.size() == 2 && text.size() > row.cells[0].size();
    if ((layout.width > 1 && !layout.range) || (row.cells.size() > layout.width && !split_number)) {
      throw table.error(row.line, "there are several columns, and no header says which holds the ranges",
                        "Head that one \"range\", and the true distances, if there are any, \"expected\"");
    }
    joined += split_number ? 1 : 0;
    const Column where = layout.range.value_or(Column{});
    auto range = text == "inf" ? std::optional(HUGE_VAL) : parse_number(text);
    if (!range) range = table.number_if_any(row, where.index, "the range");
    if (!range || *range <= 0 || (*range > 1e7 && std::isfinite(*range))) {
      ++invalid;
      continue;
    }
    column.ranges.push_back(*range * where.factor.value_or(1));
    if (!layout.expected) continue;
    const double expected =
        table.number(row, layout.expected->index, "the expected range") * layout.expected->factor.value_or(1);
    if (expected <= 0 || expected > 1e7)
      throw table.error(row.line, "the expected range is not a distance", "Mend the line or delete it");
    column.expected.push_back(expected);
  }
  if (joined > 0 && !layout.range)
    column.warnings.push_back(table.name() +
                              ": the commas were taken for decimal marks. If they part two columns, add a header.");
  if (invalid > 0) {
    column.warnings.push_back(
        fmt::format("{}: left out {} that held no positive distance.", table.name(), counted(invalid, "row")));
  }
  return column;
}

}  // namespace driftlab::io
