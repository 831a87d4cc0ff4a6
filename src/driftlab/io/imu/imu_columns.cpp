#include "driftlab/io/imu/imu_columns.hpp"

#include <fmt/core.h>

#include <map>

#include "driftlab/core/imu_sample.hpp"
#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

using Found = std::map<std::string, std::size_t>;

template <std::size_t Count>
std::optional<std::array<std::size_t, Count>> all_of(const Found& found, const std::array<const char*, Count>& roles) {
  std::array<std::size_t, Count> columns{};
  for (std::size_t i = 0; i < Count; ++i) {
    if (!found.contains(roles.at(i))) return std::nullopt;
    columns.at(i) = found.at(roles.at(i));
  }
  return columns;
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

double length_at(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added, std::size_t row) {
  const auto part = [&](std::size_t axis) {
    return rows.at(row, columns.at(axis)) + (added ? rows.at(row, added->at(axis)) : 0);
  };
  return std::hypot(part(0), part(1), part(2));
}

/// One that has gravity as it is; else one that has it with a gravity vector added; else the first.
void choose_accel(const NumberRows& rows, const std::vector<TitledVector>& vectors, ImuColumns& columns) {
  std::vector<std::optional<Triple>> additions{std::nullopt};
  for (const TitledVector& vector : vectors) {
    // A g is as often gravity as the gyro.
    const bool steady_g =
        vector.name == "g" && lengths_of(rows, vector.axes).variation < 0.002 && feels_gravity(rows, vector.axes);
    if (vector.kind == Sensed::kGravity || steady_g) additions.emplace_back(vector.axes);
  }
  for (const bool second_best : {false, true}) {
    for (const std::optional<Triple>& added : additions) {
      for (const TitledVector& vector : vectors) {
        if (vector.kind != Sensed::kAccel || vector.second_best != second_best) continue;
        if (!columns.accel) columns.accel = vector.axes;
        if (!feels_gravity(rows, vector.axes, added)) continue;
        columns.accel = vector.axes;
        columns.gravity = added;
        return;
      }
    }
  }
}

bool has_numbers(const NumberRows& rows, const Triple& columns) {
  return lengths_of(rows, columns).largest > 0;
}

Lengths summed_up(std::vector<double> lengths) {
  std::erase_if(lengths, [](double length) { return !std::isfinite(length); });
  const double median = quantile(lengths, 0.5);
  return {median, median > 0 ? (quantile(lengths, 0.75) - quantile(lengths, 0.25)) / median : HUGE_VAL,
          quantile(lengths, 0.1), quantile(lengths, 0.995)};
}

}  // namespace

Lengths lengths_of(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added) {
  std::vector<double> lengths;
  for (const std::size_t row : spread_indices(rows.size(), 2000))
    lengths.push_back(length_at(rows, columns, added, row));
  return summed_up(lengths);
}

Lengths calm_lengths_of(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added) {
  std::vector<std::pair<double, double>> by_change;
  for (const std::size_t row : spread_indices(rows.size(), 2000)) {
    const double length = length_at(rows, columns, added, row);
    double change = 0;
    for (const std::size_t ahead : {1, 3, 7, 15})
      change += std::abs(length_at(rows, columns, added, (row + ahead) % rows.size()) - length);
    if (std::isfinite(change)) by_change.emplace_back(change, length);
  }
  std::sort(by_change.begin(), by_change.end());
  std::vector<double> lengths;
  for (std::size_t i = 0; i < std::min(by_change.size(), 5 + by_change.size() / 8); ++i)
    lengths.push_back(by_change[i].second);
  return summed_up(lengths);
}

bool feels_gravity(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added) {
  const Lengths lengths = lengths_of(rows, columns, added);
  const Unit* unit = find_unit(Dimension::kAcceleration, unit_of(rows, columns[0]));
  const double in_g = unit != nullptr ? lengths.median * unit->factor / kStandardGravity : 1;
  return lengths.variation < 0.45 && lengths.median > 0.7 && in_g > 0.6 && in_g < 2;
}

const std::vector<std::pair<std::string, std::string>>& imu_column_names() {
  static const auto kNames = [] {
    std::vector<std::pair<std::string, std::string>> names{{"t", "time"}};
    for (const auto& [prefix, word] :
         {std::pair{"a", "accelerometer "}, {"g", "gyro "}, {"m", "magnetometer "}, {"gravity_", "gravity "}}) {
      for (const char* axis : {"x", "y", "z"}) names.emplace_back(std::string(prefix) + axis, std::string(word) + axis);
    }
    for (const char* part : {"w", "x", "y", "z"})
      names.emplace_back(std::string("q") + part, std::string("quaternion ") + part);
    for (const char* angle : {"roll", "pitch", "yaw"}) names.emplace_back(angle, angle);
    return names;
  }();
  return kNames;
}

ImuColumns parse_imu_columns(const std::string& list) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("parameter columns", cause,
                      "List them in order, such as t,ax,ay,az,gx,gy,gz, with - for one to skip; or give auto");
  };
  Found found;
  ImuColumns columns;
  const std::vector<std::string_view> parts = split(list, ',');
  for (std::size_t column = 0; column < parts.size(); ++column) {
    std::string role = lower_case(trim(parts[column]));
    if (role.empty() || role == "-") continue;
    if (role[0] == '-') columns.negated.insert(column);
    role.erase(0, role[0] == '-' ? 1 : 0);
    const auto& names = imu_column_names();
    if (std::none_of(names.begin(), names.end(), [&](const auto& name) { return name.first == role; }))
      throw refuse(in_quotes(role) + " is not a column's name");
    if (!found.emplace(role, column).second) throw refuse(role + " comes twice");
  }
  if (found.contains("t")) columns.time = found.at("t");
  columns.accel = all_of<3>(found, {"ax", "ay", "az"});
  columns.gyro = all_of<3>(found, {"gx", "gy", "gz"});
  columns.gravity = all_of<3>(found, {"gravity_x", "gravity_y", "gravity_z"});
  columns.magnetic = all_of<3>(found, {"mx", "my", "mz"});
  columns.truth = all_of<4>(found, {"qw", "qx", "qy", "qz"});
  columns.angles = all_of<3>(found, {"roll", "pitch", found.contains("yaw") ? "yaw" : "pitch"});
  return columns;
}

std::string to_text(const ImuColumns& columns) {
  std::vector<std::string> names;
  std::size_t role = 0;
  // In the order of imu_column_names.
  const auto name = [&](const auto& parts, std::size_t count) {
    for (std::size_t part = count; parts && part-- > 0;) {
      const std::size_t column = parts->at(part);
      names.resize(std::max(names.size(), column + 1), "-");
      names[column] = (columns.negated.contains(column) ? "-" : "") + imu_column_names().at(role + part).first;
    }
    role += count;
  };
  name(columns.time ? std::optional(std::array{*columns.time}) : std::nullopt, 1);
  for (const auto* triple : {&columns.accel, &columns.gyro, &columns.magnetic, &columns.gravity}) name(*triple, 3);
  name(columns.truth, 4);
  name(columns.angles, 3);
  return joined(names, ",");
}

ImuColumns find_imu_columns(const NumberRows& rows) {
  const std::vector<TitledVector> vectors = titled_vectors(rows);
  ImuColumns columns{titled_time(rows)};
  choose_accel(rows, vectors, columns);
  for (const TitledVector& vector : vectors) {
    if (vector.kind == Sensed::kGyro && !columns.gyro && vector.axes != columns.gravity) columns.gyro = vector.axes;
    // A driver with no magnetometer or orientation writes zeros.
    if (vector.kind == Sensed::kMagnetic && !columns.magnetic && has_numbers(rows, vector.axes))
      columns.magnetic = vector.axes;
    if (vector.kind == Sensed::kQuaternion && !columns.truth && has_numbers(rows, vector.axes))
      columns.truth = {vector.w.value(), vector.axes[0], vector.axes[1], vector.axes[2]};
    if (vector.kind == Sensed::kAngles && !columns.angles) columns.angles = vector.axes;
  }
  if (columns.truth) columns.angles.reset();
  for (std::size_t column = 0; column < rows.titles.size(); ++column) {
    if (rows.titles[column].name == "movement") columns.scored = column;
  }
  if (columns.accel || columns.gyro) return columns;
  ImuColumns guessed = guess_columns(rows);
  if (columns.time && guessed.accel && *columns.time < guessed.accel->front()) guessed.time = columns.time;
  return guessed;
}

}  // namespace driftlab::io
