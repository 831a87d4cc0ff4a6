#include "driftlab/io/log_tables/table_choice.hpp"

#include <fmt/core.h>

#include "driftlab/io/log_tables/table_guess.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

InputError order_error(const std::string& cause, const std::string& remedy) {
  return {"parameter columns", cause, remedy};
}

std::string name_in_orders(const TextTable& table) {
  std::string name = table.name().substr(table.name().find_last_of("/\\") + 1);
  std::replace(name.begin(), name.end(), ';', '_');
  return name;
}

ColumnOrder::Assignment parse_assignment(std::string_view word, RowKind kind) {
  const std::size_t equals = word.find('=');
  const std::vector<std::string_view> keys = keys_of(kind);
  if (equals == std::string_view::npos || std::find(keys.begin(), keys.end(), word.substr(0, equals)) == keys.end()) {
    throw order_error(fmt::format("{} names no column of a table of the kind {}", in_quotes(word), name_of(kind)),
                      fmt::format("Write KEY=TITLE or KEY=TITLE[UNIT], with a key among {}", joined(keys, ", ")));
  }
  std::string_view title = word.substr(equals + 1);
  const bool negated = title.starts_with('-');
  if (negated) title.remove_prefix(1);
  const std::size_t bracket = std::min(title.find('['), title.size());
  const std::string_view unit = title.substr(std::min(bracket + 1, title.size()));
  return {std::string(word.substr(0, equals)), std::string(title.substr(0, bracket)),
          std::string(unit.substr(0, unit.find(']'))), negated};
}

}  // namespace

std::string TableChoice::text() const {
  std::string text = fmt::format("{}: {}", name_in_orders(table->table()), name_of(kind));
  for (const std::string_view key : keys_of(kind)) {
    const auto found = columns.find(key);
    if (found == columns.end()) continue;
    const LogColumn& column = found->second;
    text += fmt::format(" {}={}{}", key, column.negated ? "-" : "", table->name_of_column(column.index));
    if (column.unit != nullptr) text += fmt::format("[{}]", column.unit->spellings[0]);
  }
  return text;
}

TablePreview TableChoice::preview(const std::string& orders) const {
  TablePreview preview = preview_rows(table->table());
  std::copy_n(table->titles().begin(), std::min(table->titles().size(), preview.titles.size()), preview.titles.begin());
  for (const std::string_view key : keys_of(kind)) preview.choices.emplace_back(key, key);
  std::vector<std::string> names(preview.roles.size());
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = table->name_of_column(i);
  // A column that keeps its role keeps its sign and its unit.
  std::vector<std::string> kept = names;
  for (const auto& [key, column] : columns) {
    if (column.index >= names.size()) continue;
    preview.roles[column.index] = key;
    if (column.negated) kept[column.index].insert(0, "-");
    if (column.unit != nullptr) kept[column.index] += fmt::format("[{}]", column.unit->spellings[0]);
  }
  preview.setting = [=, before = preview.roles, file = name_in_orders(table->table()),
                     what = name_of(kind)](const std::vector<std::string>& roles) {
    std::string order = fmt::format("{}: {}", file, what);
    for (std::size_t i = 0; i < roles.size(); ++i) {
      if (!roles[i].empty()) order += fmt::format(" {}={}", roles[i], roles[i] == before[i] ? kept[i] : names[i]);
    }
    return with_order(orders, file, order);
  };
  return preview;
}

void TableChoice::read(LogBuilder& builder) const {
  const LogRowReader reader{table->table(), columns, /*lenient=*/true};
  for (std::size_t i = 0; i < table->size(); ++i) {
    const TextTable::Row row = table->row(i);
    if (!table->titles().empty()) reader.table.check_width(row, table->titles().size());
    reader.read(kind, row, builder);
  }
}

bool ColumnOrder::is_for(const TextTable& table) const {
  return lower_case(file) == lower_case(name_in_orders(table)) || file == table.name();
}

TableChoice ColumnOrder::choice(const TitledTable& table) const {
  LogColumns columns;
  for (const auto& [key, title, unit, negated] : assignments) {
    const auto index = table.find_title(title);
    if (!index) {
      throw order_error(fmt::format("{} has no column {}", table.table().name(), in_quotes(title)),
                        "Give the column's title with _ for spaces, or its number from 1");
    }
    (columns[key] = table.column(key, *index, unit)).negated = negated;
  }
  return {&table, kind.value(), completed_columns(table, kind.value(), columns)};
}

std::vector<ColumnOrder> parse_column_orders(std::string_view text) {
  std::vector<ColumnOrder> orders;
  for (const std::string_view part : split(text, ';')) {
    if (trim(part).empty()) continue;
    const std::size_t colon = part.rfind(':');
    std::vector<std::string_view> words = split(part.substr(colon + 1), ' ');
    std::erase(words, "");
    const auto kind = words.empty() ? std::nullopt : row_kind_named(words[0]);
    if (colon == std::string_view::npos || (!kind && (words.size() != 1 || words[0] != "ignore"))) {
      throw order_error(fmt::format("{} does not say which file holds what", in_quotes(trim(part))),
                        fmt::format("Write it like odo.csv: velocity t=time[ms] v=speed omega=3, with a kind among {} "
                                    "and ignore",
                                    row_kind_names()));
    }
    ColumnOrder& order = orders.emplace_back(ColumnOrder{std::string(trim(part.substr(0, colon))), kind, {}});
    for (std::size_t i = 1; kind && i < words.size(); ++i)
      order.assignments.push_back(parse_assignment(words[i], *kind));
  }
  return orders;
}

}  // namespace driftlab::io
