#include "driftlab/io/imu/imu_columns.hpp"

#include <fmt/core.h>

#include <map>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

using Found = std::map<std::string, std::size_t>;

/// In x_g the g is the gyro, and no unit.
ColumnTitle without_unit(const ColumnTitle& title) {
  ColumnTitle split = with_suffix_as_unit(title, {Dimension::kTurnRate, Dimension::kAcceleration, Dimension::kTime});
  return matches(split.name, {"x", "y", "z"}) ? title : split;
}

/// "t", "ax" ... "gz", a bare "x", or the name as it is.
std::string role_of(const ColumnTitle& title) {
  std::string name = without_unit(title).name;
  std::erase_if(name, [](char c) { return c == '_' || c == '.'; });
  if (matches(name, {"t", "time", "timestamp", "millis", "micros", "ms", "seconds", "tempo", "zeit"})) return "t";
  const auto part = axis_in(name);
  if (!part) return name;
  if (matches(part->vector, {"g", "gy", "w", "*gyr*", "*giro*", "*omega*", "*angularvel*", "*rotation*"}))
    return {'g', part->axis};
  if (matches(part->vector, {"a", "ac", "gf", "*acc*", "*acel*"})) return {'a', part->axis};
  return name;
}

Found roles_in(const NumberRows& rows) {
  Found found;
  for (std::size_t column = 0; column < rows.titles.size(); ++column)
    found.emplace(role_of(rows.titles[column]), column);
  // Sensor Logger's "time" counts nanoseconds from 1970, and this is the same from the start.
  if (found.contains("secondselapsed")) found["t"] = found.at("secondselapsed");
  return found;
}

template <std::size_t Count>
std::optional<std::array<std::size_t, Count>> all_of(const Found& found, const std::array<const char*, Count>& roles) {
  std::array<std::size_t, Count> columns{};
  for (std::size_t i = 0; i < Count; ++i) {
    if (!found.contains(roles.at(i))) return std::nullopt;
    columns.at(i) = found.at(roles.at(i));
  }
  return columns;
}

ImuColumns columns_of(const Found& found) {
  const auto one = [&](const char* role) {
    return found.contains(role) ? std::optional(found.at(role)) : std::nullopt;
  };
  return {one("t"), all_of<3>(found, {"ax", "ay", "az"}), all_of<3>(found, {"gx", "gy", "gz"}),
          all_of<4>(found, {"qw", "qx", "qy", "qz"}), one("movement")};
}

/// The usual step of a column that nearly always rises; else 0.
double usual_rise(const NumberRows& rows, std::size_t column) {
  std::vector<double> steps;
  for (std::size_t row = 1; row < std::min<std::size_t>(rows.size(), 500); ++row) {
    const double step = rows.at(row, column) - rows.at(row - 1, column);
    if (!std::isnan(step)) steps.push_back(step);
  }
  return quantile(steps, 0.02) >= 0 && quantile(steps, 0.3) > 0 ? quantile(steps, 0.5) : 0;
}

/// A clock or a counter may come first. Of the next two triples, the one whose length varies least feels gravity.
ImuColumns guess_columns(const NumberRows& rows) {
  ImuColumns columns{.guessed = true};
  std::size_t first = 0;
  for (; first + 3 < rows.width && usual_rise(rows, first) > 0; ++first) {
    if (usual_rise(rows, first) != 1) columns.time = first;
  }
  columns.accel = {first, first + 1, first + 2};
  if (first + 6 > rows.width) return columns;
  columns.gyro = {first + 3, first + 4, first + 5};
  // The MPU-6050's registers have the temperature in between, and many sketches print them as they come.
  if (first + 7 == rows.width && lengths_of(rows, {first + 3, first + 3, first + 3}).variation < 0.03 &&
      lengths_of(rows, {first + 6, first + 6, first + 6}).variation > 0.03) {
    columns.gyro = {first + 4, first + 5, first + 6};
  }
  if (lengths_of(rows, *columns.gyro).variation < lengths_of(rows, *columns.accel).variation)
    std::swap(columns.accel, columns.gyro);
  return columns;
}

double length_at(const NumberRows& rows, const Triple& columns, std::size_t row) {
  return std::hypot(rows.at(row, columns[0]), rows.at(row, columns[1]), rows.at(row, columns[2]));
}

Lengths summed_up(std::vector<double> lengths) {
  std::erase_if(lengths, [](double length) { return !std::isfinite(length); });
  const double median = quantile(lengths, 0.5);
  return {median, median > 0 ? (quantile(lengths, 0.75) - quantile(lengths, 0.25)) / median : HUGE_VAL,
          quantile(lengths, 0.1), quantile(lengths, 0.995)};
}

}  // namespace

Lengths lengths_of(const NumberRows& rows, const Triple& columns) {
  std::vector<double> lengths;
  for (const std::size_t row : spread_indices(rows.size(), 2000)) lengths.push_back(length_at(rows, columns, row));
  return summed_up(lengths);
}

Lengths calm_lengths_of(const NumberRows& rows, const Triple& columns) {
  std::vector<std::pair<double, double>> by_change;
  for (const std::size_t row : spread_indices(rows.size(), 2000)) {
    const double length = length_at(rows, columns, row);
    double change = 0;
    for (const std::size_t ahead : {1, 3, 7, 15})
      change += std::abs(length_at(rows, columns, (row + ahead) % rows.size()) - length);
    if (std::isfinite(change)) by_change.emplace_back(change, length);
  }
  std::sort(by_change.begin(), by_change.end());
  std::vector<double> lengths;
  for (std::size_t i = 0; i < std::min(by_change.size(), 5 + by_change.size() / 8); ++i)
    lengths.push_back(by_change[i].second);
  return summed_up(lengths);
}

std::string unit_of(const NumberRows& rows, std::size_t column) {
  if (column >= rows.titles.size()) return "";
  const auto [name, unit] = without_unit(rows.titles[column]);
  if (!unit.empty()) return unit;
  if (name.starts_with("seconds")) return "s";
  return name == "millis" || name == "ms" ? "ms" : name == "micros" ? "us" : "";
}

ImuColumns parse_imu_columns(const std::string& list) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("parameter columns", cause,
                      "List them in order, such as t,ax,ay,az,gx,gy,gz, with - for one to skip; or give auto");
  };
  Found found;
  std::size_t column = 0;
  for (const std::string_view part : split(list, ',')) {
    const std::string role = lower_case(trim(part));
    if (!matches(role, {"-", "", "t", "ax", "ay", "az", "gx", "gy", "gz"}))
      throw refuse(in_quotes(role) + " is not a column's name");
    if (!found.emplace(role, column++).second && role.size() > (role == "-" ? 1 : 0))
      throw refuse(role + " comes twice");
  }
  const ImuColumns columns = columns_of(found);
  if (!columns.accel) throw refuse("ax, ay and az are all needed");
  if (!columns.gyro && found.count("gx") + found.count("gy") + found.count("gz") > 0)
    throw refuse("a gyro needs gx, gy and gz");
  return columns;
}

std::string to_text(const ImuColumns& columns) {
  std::vector<std::string> names;
  const auto name = [&](std::size_t column, std::string role) {
    names.resize(std::max(names.size(), column + 1), "-");
    names[column] = std::move(role);
  };
  if (columns.time) name(*columns.time, "t");
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (columns.accel) name(columns.accel->at(axis), {'a', "xyz"[axis]});
    if (columns.gyro) name(columns.gyro->at(axis), {'g', "xyz"[axis]});
  }
  return joined(names, ",");
}

ImuColumns find_imu_columns(const NumberRows& rows) {
  ImuColumns named = columns_of(roles_in(rows));
  if (named.accel || named.gyro) return named;
  ImuColumns bare = find_bare_axes(rows);
  return bare.accel && rows.width < 6 ? bare : guess_columns(rows);
}

ImuColumns find_bare_axes(const NumberRows& rows) {
  const Found found = roles_in(rows);
  return {columns_of(found).time, all_of<3>(found, {"x", "y", "z"})};
}

}  // namespace driftlab::io
