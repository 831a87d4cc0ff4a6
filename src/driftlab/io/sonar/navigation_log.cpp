#include "driftlab/io/sonar/navigation_log.hpp"

#include <fmt/core.h>

#include <map>

#include "driftlab/io/columns/header.hpp"
#include "driftlab/io/sonar/geodesy.hpp"
#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

std::optional<Header> navigation_header(const TextTable& table) {
  const auto tells_motion = [](const Header& header) {
    return (header.has("east") && header.has("north")) || (header.has("longitude") && header.has("latitude")) ||
           header.has("forward") || header.has("v") || header.has("distance");
  };
  return Header::find(table, navigation_columns(), tells_motion, Header::From::kBelow);
}

class NavigationReader {
 public:
  NavigationReader(const TextTable& table, const Header& header) : table_(&table), header_(&header) {}

  NavigationRow read(const TextTable::Row& row) {
    table_->check_width(row, header_->width());
    NavigationRow result{rising(row, "time"), rising(row, "frame"), rising(row, "ping"), position(row)};
    if (const auto heading = value(row, "heading")) result.heading = Angle((90 - *heading) * kDegree);
    if (const auto theta = value(row, "theta")) result.heading = Angle(*theta);
    const bool two_speeds = header_->has("forward");
    if (const auto forward = value(row, two_speeds ? "forward" : "v")) {
      const Vec2 velocity{*forward,
                          -value(row, two_speeds && !header_->has("starboard") ? "v" : "starboard").value_or(0)};
      // Loggers mark a lost bottom with a number such as -32768.
      if (velocity.norm() < 30) result.velocity = velocity;
    }
    result.distance = value(row, "distance");
    result.turn_rate = value(row, header_->has("turn_rate") || two_speeds ? "turn_rate" : "w");
    return result;
  }

 private:
  [[nodiscard]] std::optional<double> value(const TextTable::Row& row, std::string_view key) const {
    if (!header_->has(key)) return std::nullopt;
    const Column& column = header_->column(key);
    // A frame may be given by its file's name. Rows are then taken in order.
    if (key == "frame") return table_->try_number(row.cell(column.index));
    if (const auto clock = key == "time" ? parse_clock(row.cell(column.index)) : std::nullopt) return clock;
    const auto written = header_->number_if_any(row, key);
    if (!written) return std::nullopt;
    double number = *written;
    // As seconds from 1970, this would be the year 5000. It counts thousandths, millionths or less.
    while (key == "time" && number > 1e11 && number < 1e20) number /= 1000;
    if (std::abs(number) > 1e11) {
      throw table_->error(row.line, fmt::format("{} is {:g}, which is too large", column.title.name, number),
                          "Mend or delete the line");
    }
    return number;
  }

  std::optional<double> rising(const TextTable::Row& row, std::string_view key) {
    std::optional<double> now = value(row, key);
    if (!now) return now;
    double& last = latest_.emplace(key, *now).first->second;
    const bool of_day = key == "time" && (header_->column(key).title.name.starts_with("time_of_day") ||
                                          parse_clock(row.cell(header_->column(key).index)));
    if (of_day && last - *now > 80000) *now += 86400 * std::round((last - *now) / 86400);
    if (*now < last) {
      throw table_->error(row.line, fmt::format("{} goes back from {} to {}", key, last, *now), "Sort the rows");
    }
    return last = *now;
  }

  std::optional<Vec2> position(const TextTable::Row& row) {
    if (header_->has("east") && header_->has("north")) {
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
  const Header* header_;
  std::map<std::string_view, double> latest_;
  std::optional<LocalMap> map_;
};

}  // namespace

std::span<const Quantity> navigation_columns() {
  static const std::vector<std::string_view> kLengths{"m", "km", "cm", "mm", "ft"};
  static const std::vector<std::string_view> kSpeeds{"m/s", "knots", "cm/s", "mm/s", "km/h"};
  static const std::vector<Quantity> kColumns{
      {"time", {"t", "time", "time_of_day", "timestamp", "seconds"}, Dimension::kTime, {"s", "ms", "us", "ns"}},
      {"frame", {"frame", "image"}},
      {"ping", {"ping", "row"}},
      {"east", {"east", "x", "easting"}, Dimension::kLength, kLengths},
      {"north", {"north", "y", "northing"}, Dimension::kLength, kLengths},
      {"longitude", {"lon", "longitude", "long", "lng"}, Dimension::kAngle, {"deg", "rad"}},
      {"latitude", {"lat", "latitude"}, Dimension::kAngle, {"deg", "rad"}},
      {"heading", {"heading", "compass"}, Dimension::kAngle, {"deg", "rad"}},
      {"theta", {"theta"}, Dimension::kAngle, {"rad", "deg"}},
      {"forward", {"vx", "u", "surge", "vel_x", "velocity_x", "speed", "velocity"}, Dimension::kSpeed, kSpeeds},
      {"starboard", {"vy", "sway", "vel_y", "velocity_y"}, Dimension::kSpeed, kSpeeds},
      // Beside u it is the sideways velocity. Alone, it is the speed.
      {"v", {"v"}, Dimension::kSpeed, kSpeeds},
      {"turn_rate", {"omega", "turn_rate", "yaw_rate", "angular_velocity"}, Dimension::kTurnRate, {"rad/s", "deg/s"}},
      // Beside u it is the downward velocity. Beside v alone, it is the turn rate.
      {"w", {"w"}},
      {"distance", {"distance", "track"}, Dimension::kLength, kLengths}};
  return kColumns;
}

bool is_navigation_log(const TextTable& table) {
  return navigation_header(table).has_value();
}

std::optional<NavigationLog> read_navigation_log(const TextTable& table) {
  const auto header = navigation_header(table);
  if (!header) return std::nullopt;
  header->check_units();
  NavigationReader reader(table, *header);
  NavigationLog log{table.name(), {}};
  for (std::size_t i = 0; i < table.lines(); ++i) {
    const TextTable::Row row = table.line(i);
    if (row.line > header->row().line && row.cells != header->row().cells) log.rows.push_back(reader.read(row));
  }
  if (log.rows.size() < 2)
    throw table.error(header->row().line, "fewer than two rows follow the header", "Load the whole log");
  return log;
}

}  // namespace driftlab::io
