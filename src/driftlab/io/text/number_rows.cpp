#include "driftlab/io/text/number_rows.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kFewestColumns = 3;
constexpr std::size_t kMostColumns = 200;

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '^' || c == '.';
}

template <class Widths>
std::size_t commonest(const Widths& widths) {
  std::map<std::size_t, std::size_t> counts{{0, 0}};
  for (const std::size_t width : widths) counts[width] += width >= kFewestColumns && width <= kMostColumns ? 1 : 0;
  return std::max_element(counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; })->first;
}

/// In "Accel X: 1, Y: 2", the second label means "Accel Y".
std::vector<ColumnTitle> titles_of(const std::vector<std::string>& labels) {
  std::vector<ColumnTitle> titles;
  std::string group;
  for (std::string label : labels) {
    std::replace_if(
        label.begin(), label.end(), [](char c) { return std::string_view(":=,;|").find(c) != std::string_view::npos; },
        ' ');
    ColumnTitle title = parse_column_title(label);
    if (title.name.size() == 1) title.name = group + title.name;
    if (!title.name.empty()) group = title.name.substr(0, title.name.size() - 1);
    titles.push_back(std::move(title));
  }
  return titles;
}

NumberRows from_printed_lines(const std::string& name, std::string_view text) {
  const std::vector<std::string_view> lines = split(text, text.find('\n') != std::string_view::npos ? '\n' : '\r');
  std::vector<PrintedLine> some;
  for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 1000); ++i)
    some.push_back(parse_printed_line(lines[i]));
  NumberRows rows = rows_like(some, name);
  for (std::size_t i = 0; i < lines.size() && rows.width > 0; ++i) rows.add(parse_printed_line(lines[i]), i + 1);
  return rows;
}

NumberRows from_table(const TextTable& table, const std::optional<TextTable::Row>& header, std::size_t width) {
  NumberRows rows{table.name(), width};
  for (std::size_t column = 0; header && column < width; ++column)
    rows.titles.push_back(parse_column_title(header->cell(column)));
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    if (header && row.cells == header->cells) continue;
    // Under a header, the last cells may be empty.
    if (row.cells.size() > width || (row.cells.size() < width && !header)) {
      rows.odd_lines.push_back(row.line);
      continue;
    }
    for (std::size_t column = 0; column < width; ++column) {
      const auto number = table.try_number(row.cell(column));
      rows.values.push_back(number ? *number : parse_clock(row.cell(column)).value_or(NAN));
    }
    rows.lines.push_back(row.line);
  }
  return rows;
}

}  // namespace

PrintedLine parse_printed_line(std::string_view line) {
  PrintedLine parsed;
  if (const std::size_t arrow = line.find(" -> "); arrow != std::string_view::npos) {
    parsed.stamp = parse_clock(trim(line.substr(0, arrow)));
    if (parsed.stamp) line.remove_prefix(arrow + 4);
  }
  std::size_t label = 0;
  for (std::size_t at = 0; at < line.size();) {
    const bool starts =
        (at == 0 || !is_word_character(line[at - 1])) && std::isalpha(static_cast<unsigned char>(line[at])) == 0;
    double value = 0;
    const auto [end, error] = fast_float::from_chars(line.data() + at, line.data() + line.size(), value);
    if (!starts || error != std::errc() || !std::isfinite(value)) {
      ++at;
      continue;
    }
    parsed.numbers.push_back(value);
    parsed.labels.emplace_back(line.substr(label, at - label));
    label = at = static_cast<std::size_t>(end - line.data());
  }
  return parsed;
}

void NumberRows::add(const PrintedLine& line, std::size_t number) {
  if (line.numbers.size() != width) {
    // Before the data comes a greeting, and among them a message now and then. Neither is a damaged row.
    if (size() > 0 && line.numbers.size() > 1) odd_lines.push_back(number);
    return;
  }
  values.insert(values.end(), line.numbers.begin(), line.numbers.end());
  lines.push_back(number);
  if (line.stamp) stamps.resize(size(), *line.stamp);
}

NumberRows rows_like(const std::vector<PrintedLine>& lines, std::string name) {
  std::vector<std::size_t> widths;
  widths.reserve(lines.size());
  for (const PrintedLine& line : lines) widths.push_back(line.numbers.size());
  NumberRows rows{std::move(name), commonest(widths)};
  // The first line may have lost its start.
  const auto last = std::find(widths.rbegin(), widths.rend(), rows.width);
  if (rows.width > 0) rows.titles = titles_of(lines[widths.rend() - last - 1].labels);
  return rows;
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
  const std::size_t width = commonest(widths);
  std::optional<TextTable::Row> header;
  for (const TextTable::Row& row : table.preamble()) {
    // Of a row of names and a row of units, the first is the header.
    const bool fits = width > 0 && row.cells.size() >= width && row.cells.size() <= kMostColumns;
    if (fits && (!header || row.line > header->line + 1 || row.cells.size() < header->cells.size())) header = row;
  }
  const bool stamped = text.substr(0, 10000).find(" -> ") != std::string::npos;
  if (stamped || width == 0 || (!header && 2 * wordy > widths.size())) return from_printed_lines(name, text);
  return from_table(table, header, header ? header->cells.size() : width);
}

}  // namespace driftlab::io
