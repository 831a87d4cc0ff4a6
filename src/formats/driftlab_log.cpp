#include "formats/driftlab_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "formats/text.hpp"

namespace driftlab {
namespace {

/// Each column, with the unit that it has to be in.
const std::map<std::string_view, std::string_view> kUnits{
    {"type", ""}, {"t", "s"},         {"id", ""},        {"x", "m"},      {"y", "m"},     {"theta", "rad"},
    {"v", "m/s"}, {"omega", "rad/s"}, {"distance", "m"}, {"turn", "rad"}, {"range", "m"}, {"bearing", "rad"}};

std::optional<TextTable::Row> find_header(const TextTable& table) {
  for (const TextTable::Row& row : table.preamble()) {
    const auto has = [&](std::string_view name) {
      return std::any_of(row.cells.begin(), row.cells.end(),
                         [&](std::string_view cell) { return parse_column_title(cell).name == name; });
    };
    if (has("type") && (has("t") || has("id"))) return row;
  }
  return std::nullopt;
}

class Reader {
 public:
  Reader(const TextTable& table, const TextTable::Row& header, LogBuilder& builder)
      : table_(table), builder_(builder), width_(header.cells.size()) {
    for (std::size_t column = 0; column < width_; ++column) add_column(header, column);
  }

  void read(const TextTable::Row& row) {
    const LogBuilder::Source source{&table_, row.line};
    table_.check_width(row, width_);
    // Braces fix the order in which cells are read, and so which fault is reported first.
    const auto cells = [&](auto... names) { return std::array{need(row, names)...}; };
    const std::string type = lower_case(row.cell(columns_.at("type")));
    if (type == "landmark") {
      const auto [id, x, y] = cells("id", "x", "y");
      builder_.add_landmark(source, id, {x, y});
    } else if (type == "velocity") {
      const auto [t, v, omega] = cells("t", "v", "omega");
      builder_.add_velocity(source, t, v, omega);
    } else if (type == "odometry") {
      const auto [t, distance, turn] = cells("t", "distance", "turn");
      builder_.add_increment(source, t, distance, turn);
    } else if (type == "sighting") {
      const auto [t, id] = cells("t", "id");
      const auto range = maybe(row, "range");
      builder_.add_sighting(source, t, id, range, maybe(row, "bearing"));
    } else if (type == "truth") {
      const auto [t, x, y, theta] = cells("t", "x", "y", "theta");
      builder_.add_truth(source, t, {x, y}, theta);
    } else if (type != "type") {  // The header comes again where files were joined.
      throw source.error(fmt::format("the row's type is {}", in_quotes(type)),
                         "Use landmark, velocity, odometry, sighting or truth, or start the line with #");
    }
  }

 private:
  void add_column(const TextTable::Row& header, std::size_t column) {
    const ColumnTitle title = parse_column_title(header.cells[column]);
    const auto known = kUnits.find(title.name);
    if (known == kUnits.end()) {
      if (title.name.empty()) return;
      builder_.warn(fmt::format("{}: the column {} is not one of Driftlab's, and was left out.", table_.name(),
                                in_quotes(header.cells[column])));
    } else if (!title.unit.empty() && title.unit != known->second) {
      throw table_.error(header.line, fmt::format("the column {} is in {}", title.name, in_quotes(title.unit)),
                         fmt::format("Give it in {}", known->second.empty() ? "no unit" : known->second));
    } else if (!columns_.emplace(known->first, column).second) {
      throw table_.error(header.line, fmt::format("the column {} comes twice", title.name), "Delete one of them");
    }
  }

  [[nodiscard]] double need(const TextTable::Row& row, std::string_view name) const {
    const auto column = columns_.find(name);
    if (column == columns_.end()) {
      throw table_.error(row.line, fmt::format("this type of row needs a column {}", name), "Add it to the header");
    }
    return table_.number(row, column->second, name);
  }

  [[nodiscard]] std::optional<double> maybe(const TextTable::Row& row, std::string_view name) const {
    const auto column = columns_.find(name);
    if (column == columns_.end()) return std::nullopt;
    return table_.number_if_any(row, column->second, name);
  }

  const TextTable& table_;
  LogBuilder& builder_;
  std::size_t width_;
  std::map<std::string_view, std::size_t> columns_;
};

}  // namespace

bool is_driftlab_log(const TextTable& table) {
  return find_header(table).has_value();
}

void read_driftlab_log(const TextTable& table, LogBuilder& builder) {
  const auto header = find_header(table);
  if (!header) return;
  Reader reader(table, *header, builder);
  for (const TextTable::Row& row : table.preamble()) {
    if (row.line > header->line) reader.read(row);
  }
  for (std::size_t i = 0; i < table.size(); ++i) reader.read(table.row(i));
}

}  // namespace driftlab
