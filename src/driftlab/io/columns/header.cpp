#include "driftlab/io/columns/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

std::optional<double> conversion(const Quantity& quantity, const std::string& stated) {
  if (stated.empty() || quantity.units.empty()) return 1;
  const Unit* unit = find_unit(quantity.dimension, stated);
  if (unit == nullptr || !matches(unit->spellings[0], quantity.units)) return std::nullopt;
  return unit->factor / find_unit(quantity.dimension, quantity.units[0])->factor;
}

/// A title with that very name is preferred to one with a unit after it. A pattern is too loose a match to insist on a
/// unit that is not the quantity's.
std::optional<Column> column_named(const std::vector<ColumnTitle>& titles, const Quantity& quantity,
                                   std::string_view name) {
  std::optional<Column> exact;
  std::optional<Column> loose;
  for (std::size_t index = 0; index < titles.size(); ++index) {
    const ColumnTitle& title = titles[index];
    const ColumnTitle split = with_suffix_as_unit(title, {quantity.dimension});
    if (title.name == name && exact) {
      exact->repeated = true;
    } else if (title.name == name) {
      exact = {index, title, conversion(quantity, title.unit)};
    } else if (const auto factor = conversion(quantity, split.unit); !loose && factor && matches(split.name, {name})) {
      loose = {index, title, factor};
    }
  }
  return exact ? exact : loose;
}

}  // namespace

Header::Header(const TextTable& table, TextTable::Row row, std::span<const Quantity> quantities)
    : table_(&table), row_(std::move(row)), quantities_(quantities) {
  std::vector<ColumnTitle> titles(width());
  std::transform(row_.cells.begin(), row_.cells.end(), titles.begin(), parse_column_title);
  for (const Quantity& quantity : quantities) {
    for (const std::string_view name : quantity.names) {
      const auto column = column_named(titles, quantity, name);
      if (!column) continue;
      columns_.emplace(quantity.key, *column);
      break;
    }
  }
}

std::optional<Header> Header::find(const TextTable& table, std::span<const Quantity> quantities,
                                   const std::function<bool(const Header&)>& enough, From from) {
  std::vector<TextTable::Row> rows = table.preamble();
  if (from == From::kBelow) std::reverse(rows.begin(), rows.end());
  for (TextTable::Row& row : rows) {
    if (Header header(table, std::move(row), quantities); enough(header)) return header;
  }
  return std::nullopt;
}

std::vector<std::string_view> Header::others() const {
  std::vector<std::string_view> titles = row_.cells;
  for (const auto& [key, column] : columns_) titles[column.index] = {};
  std::erase_if(titles, [](std::string_view title) { return parse_column_title(title).name.empty(); });
  return titles;
}

void Header::check_units() const {
  for (const Quantity& quantity : quantities_) {
    if (!has(quantity.key) || column(quantity.key).factor) continue;
    const auto& [name, unit] = column(quantity.key).title;
    throw table_->error(
        row_.line, fmt::format("the column {} is in {}", name, in_quotes(unit)),
        fmt::format("Give it in {}{}", quantity.units.size() > 1 ? "one of " : "", joined(quantity.units, ", ")));
  }
}

void Header::check_unique() const {
  for (const auto& [key, column] : columns_) {
    if (column.repeated)
      throw table_->error(row_.line, fmt::format("the column {} comes twice", column.title.name),
                          "Rename or delete one of them");
  }
}

double Header::number(const TextTable::Row& row, std::string_view key) const {
  if (!has(key)) throw table_->error(row.line, fmt::format("this row needs a column {}", key), "Add it to the header");
  const Column& where = column(key);
  return table_->number(row, where.index, where.title.name) * where.factor.value_or(NAN);
}

std::optional<double> Header::number_if_any(const TextTable::Row& row, std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const Column& where = column(key);
  const auto written = table_->number_if_any(row, where.index, where.title.name);
  return written ? std::optional(*written * where.factor.value_or(NAN)) : std::nullopt;
}

}  // namespace driftlab::io
