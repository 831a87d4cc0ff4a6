#include "driftlab/io/text/number_rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/printed_lines.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

using Titles = std::vector<ColumnTitle>;

std::vector<std::string_view> lines_of(std::string_view text) {
  return split(text, text.find('\n') != std::string_view::npos ? '\n' : '\r');
}

Titles titles_from(const std::vector<std::string_view>& cells) {
  Titles titles(cells.size());
  std::transform(cells.begin(), cells.end(), titles.begin(), parse_column_title);
  return titles;
}

bool is_unit_cell(const ColumnTitle& cell) {
  const auto spells = [&](const Unit& unit) { return find_unit(unit.dimension, cell.name) != nullptr; };
  return (cell.name.empty() && !cell.unit.empty()) || std::any_of(all_units().begin(), all_units().end(), spells);
}

/// Two rows as one, if the lower has units or axes. A group's name stands over its first column.
std::optional<Titles> stacked(Titles upper, const Titles& lower) {
  const auto is_axis = [](const ColumnTitle& cell) { return matches(cell.name, {"w", "x", "y", "z"}); };
  const auto mostly = [&](auto is) { return 2 * std::count_if(lower.begin(), lower.end(), is) >= std::ssize(lower); };
  const bool units = mostly(is_unit_cell);
  if (upper.size() < 2 || upper.size() + 4 < lower.size() || (!units && !mostly(is_axis))) return std::nullopt;
  upper.resize(std::max(upper.size(), lower.size()));
  ColumnTitle group;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    const auto& [name, unit] = lower[i];
    if (!upper[i].name.empty() || !is_axis(lower[i])) group = upper[i];
    if (units && !is_axis(lower[i])) {
      upper[i].unit = unit.empty() ? parse_column_title("(" + name).unit : unit;
    } else if (!name.empty()) {
      upper[i] = {group.name + (group.name.empty() ? "" : "_") + name, unit.empty() ? group.unit : unit};
    }
  }
  return upper;
}

/// The titles among the rows above the numbers.
Titles titles_in_preamble(const TextTable& table, std::size_t width) {
  Titles titles;
  Titles above;
  std::size_t line = 0;
  for (const TextTable::Row& row : table.preamble()) {
    const Titles cells = titles_from(row.cells);
    const bool fits = cells.size() >= width && is_row_width(cells.size());
    if (const auto both = stacked(above, cells); both && both->size() >= width && is_row_width(both->size())) {
      titles = *both;
      line = row.line;
    } else if (fits && (titles.empty() || row.line > line + 1 || cells.size() < titles.size())) {
      titles = cells;
      line = row.line;
    }
    above = line == row.line ? titles : cells;
  }
  return titles;
}

/// The last comment that has a name for each column, as in `# Format: "%int(Time),%float(GyroX),..."`.
Titles titles_in_comment(std::string_view head, std::size_t width) {
  Titles titles;
  for (std::string_view line : lines_of(head)) {
    line = trim(line);
    if (!matches(line, {"#*", "//*", "%*", ";*"})) continue;
    line.remove_prefix(std::min(line.find_first_not_of("#/; "), line.size()));
    for (const char separator : {',', ';', '\t', ' '}) {
      std::vector<std::string_view> cells = split(line.substr(line.substr(0, line.find(',')).find(':') + 1), separator);
      for (std::string_view& cell : cells) {
        cell.remove_prefix(std::min(cell.find_first_not_of("\" "), cell.size()));
        if (matches(cell, {"%int(*", "%float(*"}))
          cell = cell.substr(cell.find('(') + 1, cell.find(')') - cell.find('(') - 1);
        cell = cell.substr(0, cell.find_first_of("\"\r"));
      }
      std::erase(cells, "");
      if (cells.size() != width || parse_number(cells[1])) continue;
      titles = titles_from(cells);
      break;
    }
  }
  return titles;
}

/// The text above the first row of numbers.
std::string_view head_of(std::string_view text, const TextTable& table) {
  std::size_t end = 0;
  for (std::size_t line = 1; line < table.row(0).line && end < std::min<std::size_t>(text.size(), 20000); ++line)
    end = std::min(text.find('\n', end), text.size() - 1) + 1;
  return text.substr(0, end);
}

NumberRows from_table(const TextTable& table, std::string_view head, Titles titles, std::size_t width) {
  NumberRows rows{.name = table.name(), .width = titles.empty() ? width : titles.size(), .notes = lower_case(head)};
  rows.titles = std::move(titles);
  const std::vector<TextTable::Row> preamble = table.preamble();
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    const auto repeats = [&](const TextTable::Row& above) { return above.cells == row.cells; };
    if (std::any_of(preamble.begin(), preamble.end(), repeats)) continue;
    // Under a header, the last cells may be empty.
    if (row.cells.size() > rows.width || (row.cells.size() < rows.width && rows.titles.empty())) {
      rows.odd_lines.push_back(row.line);
      continue;
    }
    for (std::size_t column = 0; column < rows.width; ++column) {
      const auto number = table.try_number(row.cell(column));
      const auto clock = number ? std::nullopt : parse_clock(row.cell(column));
      if (clock && column < rows.titles.size()) rows.titles[column].unit = "s";
      rows.values.push_back(number ? *number : clock.value_or(NAN));
    }
    rows.lines.push_back(row.line);
  }
  return rows;
}

NumberRows from_printed_lines(const std::string& name, std::string_view text, std::optional<PrintedLayout> layout) {
  if (!layout) return {name};
  NumberRows rows = layout->no_rows(name);
  std::size_t number = 0;
  for (const std::string_view line : lines_of(text)) layout->take(parse_printed_line(line, ++number), rows);
  return rows;
}

}  // namespace

std::size_t commonest_width(const std::vector<std::size_t>& widths) {
  std::map<std::size_t, std::size_t> counts{{0, 0}};
  for (const std::size_t width : widths) counts[width] += is_row_width(width) ? 1 : 0;
  return std::max_element(counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; })->first;
}

NumberRows read_number_rows(const std::string& name, const std::string& text) {
  const TextTable table(name, text);
  std::vector<std::size_t> widths;
  std::size_t wordy = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(table.size(), 200); ++i) {
    const TextTable::Row row = table.row(i);
    widths.push_back(row.cells.size());
    wordy += std::all_of(row.cells.begin(), row.cells.end(), [&](auto cell) { return table.try_number(cell); }) ? 0 : 1;
  }
  const std::size_t width = commonest_width(widths);
  const std::string_view head = width > 0 ? head_of(text, table) : "";
  Titles titles = width > 0 ? titles_in_preamble(table, width) : Titles{};
  if (titles.empty()) titles = titles_in_comment(head, width);

  std::vector<PrintedLine> some;
  for (const std::string_view line : lines_of(std::string_view(text).substr(0, 60000)))
    some.push_back(parse_printed_line(line));
  const auto cycle = PrintedLayout::of_cycle(some);
  // In a table whose sensors report by turns, the empty cells come round in a cycle too.
  const bool labelled = cycle && cycle->has_several_lines() && (titles.empty() || 2 * wordy > widths.size()) &&
                        !std::all_of(widths.begin(), widths.end(), [&](std::size_t cells) { return cells > 6; });
  const bool stamped =
      std::any_of(some.begin(), some.end(), [](const PrintedLine& line) { return line.stamp.has_value(); });
  if (labelled || stamped || width == 0 || (titles.empty() && 2 * wordy > widths.size()))
    return from_printed_lines(name, text, cycle ? cycle : PrintedLayout::of_width(some));
  return from_table(table, head, std::move(titles), width);
}

}  // namespace driftlab::io
