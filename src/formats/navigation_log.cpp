#include "formats/navigation_log.hpp"

#include <fmt/format.h>

#include <map>

#include "formats/clock_text.hpp"
#include "formats/geodesy.hpp"
#include "formats/text.hpp"

namespace driftlab {
namespace {

/// Factors to SI units. The first is for a column that names no unit.
using Units = std::vector<std::pair<std::string_view, double>>;

struct Quantity {
  std::string_view key;
  std::vector<std::string_view> names;  ///< the most wanted first
  Units units;
};

const std::vector<Quantity>& quantities() {
  static const Units kLength{{"m", 1}, {"km", 1000}, {"cm", 0.01}, {"mm", 0.001}, {"ft", 0.3048}};
  constexpr double kKnot = 1852.0 / 3600;
  static const Units kSpeed{{"m/s", 1},       {"mps", 1},      {"m_s", 1},      {"ms", 1},
                            {"knots", kKnot}, {"kn", kKnot},   {"kt", kKnot},   {"kts", kKnot},
                            {"cm/s", 0.01},   {"mm/s", 0.001}, {"mm_s", 0.001}, {"km/h", 1 / 3.6}};
  static const Units kDegrees{{"deg", 1}, {"degrees", 1}, {"°", 1}, {"rad", 1 / kDegree}};
  static const std::vector<Quantity> kAll{
      {"time",
       {"t", "time", "time_of_day", "timestamp", "seconds"},
       {{"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}}},
      {"frame", {"frame", "image"}, {{"", 1}}},
      {"ping", {"ping", "row"}, {{"", 1}}},
      {"east", {"east", "x", "easting"}, kLength},
      {"north", {"north", "y", "northing"}, kLength},
      {"longitude", {"lon", "longitude", "long", "lng"}, kDegrees},
      {"latitude", {"lat", "latitude"}, kDegrees},
      {"heading", {"heading", "compass"}, kDegrees},
      {"theta", {"theta"}, {{"rad", 1}, {"deg", kDegree}, {"degrees", kDegree}, {"°", kDegree}}},
      {"forward", {"vx", "u", "surge", "vel_x", "velocity_x", "speed", "velocity"}, kSpeed},
      {"starboard", {"vy", "sway", "vel_y", "velocity_y", "v"}, kSpeed},
      {"distance", {"distance", "track"}, kLength}};
  return kAll;
}

struct Column {
  std::size_t index = 0;
  double factor = 1;
  std::string title;
};
using Columns = std::map<std::string_view, Column>;

/// The column with this name. Its unit may follow in brackets or after an underscore: speed (knots), speed_knots.
std::optional<Column> find_column(const TextTable& table, const TextTable::Row& header, std::string_view name,
                                  const Units& units) {
  for (std::size_t index = 0; index < header.cells.size(); ++index) {
    const ColumnTitle title = parse_column_title(header.cells[index]);
    std::vector<std::string_view> known;
    for (const auto& [unit, factor] : units) {
      const bool bracketed = title.name == name && (title.unit.empty() || title.unit == unit);
      if (bracketed || title.name == fmt::format("{}_{}", name, unit)) return Column{index, factor, title.name};
      known.push_back(unit);
    }
    if (title.name != name) continue;
    if (known[0].empty()) return Column{index, 1, title.name};
    throw table.error(header.line, fmt::format("the column {} is in {}", name, in_quotes(title.unit)),
                      fmt::format("Give it in one of {}", fmt::join(known, ", ")));
  }
  return std::nullopt;
}

Columns find_columns(const TextTable& table, const TextTable::Row& header) {
  Columns columns;
  for (const Quantity& quantity : quantities()) {
    for (const std::string_view name : quantity.names) {
      if (const auto column = find_column(table, header, name, quantity.units)) columns.emplace(quantity.key, *column);
    }
  }
  // Beside u, v is the sideways velocity. Alone, it is the speed.
  if (!columns.contains("forward") && columns.contains("starboard") && columns.at("starboard").title[1] != 'y') {
    columns.emplace("forward", columns.extract("starboard").mapped());
  }
  return columns;
}

bool tells_motion(const Columns& columns) {
  return (columns.contains("east") && columns.contains("north")) ||
         (columns.contains("longitude") && columns.contains("latitude")) || columns.contains("forward") ||
         columns.contains("distance");
}

class Reader {
 public:
  Reader(const TextTable& table, const TextTable::Row& header, Columns columns)
      : table_(&table), width_(header.cells.size()), columns_(std::move(columns)) {}

  NavigationRow read(const TextTable::Row& row) {
    table_->check_width(row, width_);
    NavigationRow result{rising(row, "time"), rising(row, "frame"), rising(row, "ping"), position(row)};
    if (const auto heading = value(row, "heading")) result.heading = Angle((90 - *heading) * kDegree);
    if (const auto theta = value(row, "theta")) result.heading = Angle(*theta);
    if (const auto forward = value(row, "forward")) {
      const Vec2 velocity{*forward, -value(row, "starboard").value_or(0)};
      // Loggers mark a lost bottom with a number such as -32768.
      if (velocity.norm() < 30) result.velocity = velocity;
    }
    result.distance = value(row, "distance");
    return result;
  }

 private:
  [[nodiscard]] std::optional<double> value(const TextTable::Row& row, std::string_view key) const {
    const auto found = columns_.find(key);
    if (found == columns_.end()) return std::nullopt;
    const Column& column = found->second;
    // A frame may be given by its file's name. Rows are then taken in order.
    if (key == "frame") return table_->try_number(row.cell(column.index));
    if (const auto clock = key == "time" ? parse_clock(row.cell(column.index)) : std::nullopt) return clock;
    const auto written = table_->number_if_any(row, column.index, column.title);
    if (!written) return std::nullopt;
    double number = *written * column.factor;
    // As seconds from 1970, this would be the year 5000. It counts thousandths, millionths or less.
    while (key == "time" && number > 1e11 && number < 1e20) number /= 1000;
    if (std::abs(number) > 1e11) {
      throw table_->error(row.line, fmt::format("{} is {:g}, which is too large", column.title, number),
                          "Mend or delete the line");
    }
    return number;
  }

  std::optional<double> rising(const TextTable::Row& row, std::string_view key) {
    std::optional<double> now = value(row, key);
    if (!now) return now;
    double& last = latest_.emplace(key, *now).first->second;
    const bool of_day = key == "time" && (columns_.at(key).title.starts_with("time_of_day") ||
                                          parse_clock(row.cell(columns_.at(key).index)));
    if (of_day && last - *now > 80000) *now += 86400 * std::round((last - *now) / 86400);
    if (*now < last) {
      throw table_->error(row.line, fmt::format("{} goes back from {} to {}", key, last, *now), "Sort the rows");
    }
    return last = *now;
  }

  std::optional<Vec2> position(const TextTable::Row& row) {
    if (columns_.contains("east") && columns_.contains("north")) {
      const auto east = value(row, "east");
      const auto north = value(row, "north");
      return east && north ? std::optional(Vec2{*east, *north}) : std::nullopt;
    }
    const auto longitude = value(row, "longitude");
    const auto latitude = value(row, "latitude");
    if (!longitude || !latitude || (*longitude == 0 && *latitude == 0)) return std::nullopt;
    if (std::abs(*latitude) > 90 || std::abs(*longitude) > 360) {
      throw table_->error(row.line, fmt::format("latitude {}, longitude {} is not on Earth", *latitude, *longitude),
                          "Give both in decimal degrees");
    }
    if (!map_) map_.emplace(Vec2{*longitude, *latitude});
    return map_->to_metres({*longitude, *latitude});
  }

  const TextTable* table_;
  std::size_t width_;
  Columns columns_;
  std::map<std::string_view, double> latest_;
  std::optional<LocalMap> map_;
};

}  // namespace

std::optional<NavigationLog> read_navigation_log(const TextTable& table) {
  const std::vector<TextTable::Row> preamble = table.preamble();
  // A title above the header may use one of its words, so the search is from below.
  for (std::size_t at = preamble.size(); at-- > 0;) {
    const TextTable::Row& header = preamble[at];
    Columns columns = find_columns(table, header);
    if (!tells_motion(columns)) continue;
    Reader reader(table, header, std::move(columns));
    NavigationLog log{table.name(), {}};
    for (std::size_t i = at + 1; i < table.lines(); ++i) {
      const TextTable::Row row = table.line(i);
      if (row.cells != header.cells) log.rows.push_back(reader.read(row));
    }
    if (log.rows.size() < 2) {
      throw table.error(header.line, "fewer than two rows follow the header", "Load the whole log");
    }
    return log;
  }
  return std::nullopt;
}

}  // namespace driftlab
