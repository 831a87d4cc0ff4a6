#include "driftlab/io/imu/imu_mapping.hpp"

#include <fmt/core.h>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/statistics.hpp"
#include "driftlab/io/imu/gyro_reading.hpp"
#include "driftlab/io/imu/imu_notes.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// A unit, or so many counts in `per_count`.
std::optional<double> look_up(Dimension dimension, const std::string& unit, double per_count) {
  if (const Unit* known = find_unit(dimension, unit)) return known->factor;
  const auto counts = parse_number(trim(unit));
  return counts && *counts >= 1e-6 && *counts <= 1e9 && per_count > 0 ? std::optional(per_count / *counts)
                                                                      : std::nullopt;
}

std::optional<double> time_factor(const std::string& unit) {
  return look_up(Dimension::kTime, unit, 0);
}

/// From the parameter, else from the header.
template <class Factor>
std::optional<ImuMapping::Unit> stated(const std::string& hint, const std::string& in_header, Factor factor) {
  if (const auto value = factor(hint)) return ImuMapping::Unit{*value, hint, "parameter"};
  if (const auto value = factor(in_header)) return ImuMapping::Unit{*value, in_header, "header"};
  return std::nullopt;
}

Eigen::Vector3d vector_at(const NumberRows& rows, std::size_t row, const Triple& at, const ImuColumns& columns) {
  const auto part = [&](std::size_t column) {
    return columns.negated.contains(column) ? -rows.at(row, column) : rows.at(row, column);
  };
  return {part(at[0]), part(at[1]), part(at[2])};
}

void guess_time_unit(const NumberRows& rows, std::size_t column, ImuMapping& mapping) {
  std::vector<double> steps;
  for (const std::size_t row : spread_indices(rows.size() - 1, 500)) {
    const double step = rows.at(row + 1, column) - rows.at(row, column);
    if (step > 0) steps.push_back(step);
  }
  // Only one unit puts the rate between 1 and 1000 Hz; a count from 1970 tells by its size.
  const double step = quantile(steps, 0.5);
  const double first = rows.at(0, column);
  const bool dated = first > 1e9 && first < 4e9 && step <= 1;
  const std::string name = step < 1 || dated              ? "s"
                           : first > 1e18                 ? "ns"
                           : first > 1e15 && first < 4e15 ? "us"
                           : step < 1e3                   ? "ms"
                           : step < 1e6                   ? "us"
                                                          : "ns";
  mapping.time = {time_factor(name).value_or(1), name, "magnitudes"};
  if (step == 1 && !dated)
    mapping.questions.push_back(
        {"time_unit", "The time goes up by 1 a row. Is that s or ms, or a count that needs a rate?"});
}

void find_time(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  auto& column = mapping.columns.time;
  const bool arrivals = rows.stamps.size() >= rows.size();
  const double rate = hints.rate > 0 || column || arrivals ? hints.rate : noted_rate(rows).value_or(0);
  const double tick = column && hints.time_unit == "auto" ? noted_tick(rows, *column).value_or(0) : 0;
  if (rate > 0) {
    column.reset();
    mapping.rate = rate;
    mapping.time = {1, fmt::format("steps of 1/{:g} s", rate), hints.rate > 0 ? "parameter" : "header"};
  } else if (!column) {
    mapping.time = {1, "s", "arrival"};
    if (!arrivals) mapping.questions.push_back({"rate", "There is no time. How many samples a second are there?"});
  } else if (tick > 0) {
    mapping.time = {tick, fmt::format("steps of {:g} s", tick), "header"};
  } else if (const auto unit = stated(hints.time_unit, unit_of(rows, *column), time_factor)) {
    mapping.time = *unit;
  } else {
    guess_time_unit(rows, *column, mapping);
  }
}

void find_accel(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  const Triple& columns = mapping.columns.accel.value();
  const Lengths lengths = calm_lengths_of(rows, columns, mapping.columns.gravity);
  const std::string in_header = noted_accel_unit(rows).value_or(unit_of(rows, columns[0]));
  const auto unit = stated(hints.accel_unit, in_header, accel_factor);
  const double in_g = unit ? lengths.median * unit->factor / kStandardGravity : 1;
  if (unit) mapping.accel = *unit;
  if (unit && (std::abs(in_g - 1) < 0.2 || unit->source == "parameter")) {
    if (!(std::abs(in_g - 1) < 0.2))
      mapping.doubts.push_back(
          fmt::format("When calm, the accelerometer reads {:.2g} g and not 1 g. Check accel_unit and columns.", in_g));
    return;
  }
  // When all is calm, the measurement is 1 g long.
  for (const char* name : {"m/s2", "g", "mg", "64", "128", "256", "512", "2048", "4096", "8192", "16384"}) {
    const double factor = accel_factor(name).value_or(0);
    if (lengths.variation < 0.25 && std::abs(lengths.median * factor / kStandardGravity - 1) < 0.2) {
      if (unit && lengths.variation > 0.05) break;
      if (unit)
        mapping.doubts.push_back(fmt::format(
            "The log says that the acceleration is in {}, but gravity shows {}, which was used.", unit->name, name));
      mapping.accel = {factor, name, "magnitudes"};
      return;
    }
  }
  if (unit && in_g > 0.4) {
    mapping.doubts.push_back(
        fmt::format("When calm, the accelerometer reads {:.2g} g and not 1 g, so the tilt may be wrong.", in_g));
    return;
  }
  if (unit) {
    mapping.questions.push_back({"accel_unit",
                                 "The acceleration lacks gravity, without which there is no tilt. Is there a file with "
                                 "it, or is the unit another?"});
    return;
  }
  if (mapping.columns.guessed && !mapping.columns.gyro && !feels_gravity(rows, columns)) {
    mapping.questions.push_back({"accel_unit",
                                 "These three numbers keep no steady length, as gravity would. If they are a gyro's, "
                                 "there is no tilt without an accelerometer. If not, what is their unit?"});
    return;
  }
  mapping.questions.push_back({"accel_unit",
                               "Gravity does not show the acceleration's unit. Is it m/s2, g, or how many counts to 1 "
                               "g (an MPU-6050 starts with 16384)?"});
}

std::vector<LoggedOrientation> logged_orientations(const NumberRows& rows, const ImuMapping& mapping) {
  std::vector<LoggedOrientation> logged;
  for (const std::size_t row : spread_indices(rows.size(), 300)) {
    if (const auto sample = mapping.sample(rows, row))
      logged.push_back({mapping.orientation_numbers(rows, row), sample->accel});
  }
  return logged;
}

void find_orientation(const NumberRows& rows, ImuMapping& mapping) {
  const ImuColumns& columns = mapping.columns;
  if (!columns.truth && !columns.angles) return;
  const bool numbered = columns.truth && columns.truth->at(0) < columns.truth->at(1) &&
                        columns.truth->at(0) < rows.titles.size() &&
                        !matches(rows.titles[columns.truth->at(0)].name, {"*w*"});
  const auto [convention, angle] = best_convention(logged_orientations(rows, mapping), numbered);
  if (angle < 12 * kDegree) {
    mapping.orientation = convention;
  } else if (std::isfinite(angle)) {
    mapping.doubts.push_back(
        fmt::format("The log's own orientation is {:.0f}° or more from gravity by every usual convention. One of the "
                    "two is wrong, or in other axes.",
                    angle / kDegree));
  }
}

/// The motion cannot show the sign: gravity turns alike whichever way it points.
void find_sign(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  find_orientation(rows, mapping);
  bool down = hints.accel_sign == "down";
  if (hints.accel_sign == "auto") {
    // Sensor Logger's orientation has z up on every phone, and only an iPhone's raw acceleration is in g.
    const bool logger = is_sensor_logger(rows);
    down = logger && mapping.orientation ? mapping.orientation->z_down
                                         : has_core_motion_sign(rows) || (logger && mapping.accel.name == "g");
  }
  if (down) {
    mapping.accel_sign = -1;
    if (mapping.orientation) find_orientation(rows, mapping);
  }
  if (down || hints.accel_sign != "auto" || mapping.orientation || is_sensor_logger(rows)) return;
  std::vector<double> upwards;
  for (const std::size_t row : spread_indices(rows.size(), 100)) {
    if (const auto sample = mapping.sample(rows, row)) upwards.push_back(sample->accel.normalized().z());
  }
  const bool from_apple =
      rows.notes.find("iphone") != std::string::npos || rows.notes.find("ipad") != std::string::npos;
  if (quantile(upwards, 0.5) < -0.5 || from_apple) {
    mapping.doubts.push_back(fmt::format(
        "{} An iPhone gives the acceleration with the opposite sign: if that is so here, set accel_sign to down.",
        from_apple ? "The log names an Apple device." : "The sensor's z axis was taken to point down."));
  }
}

}  // namespace

std::optional<double> accel_factor(const std::string& unit) {
  return look_up(Dimension::kAcceleration, unit, kStandardGravity);
}

std::optional<double> gyro_factor(const std::string& unit) {
  return look_up(Dimension::kTurnRate, unit, kDegree);
}

std::optional<ImuSample> ImuMapping::sample(const NumberRows& rows, std::size_t row) const {
  const auto vector = [&](const Triple& at) { return vector_at(rows, row, at, columns); };
  ImuSample read{columns.time ? rows.at(row, *columns.time) * time.factor
                 : rate > 0   ? static_cast<double>(row) / rate
                              : rows.stamps[row],
                 vector(columns.accel.value())};
  if (columns.gravity) read.accel += vector(*columns.gravity);
  read.accel *= accel_sign * accel.factor;
  if (columns.gyro) read.gyro = vector(*columns.gyro) * gyro.factor;
  // NaN fails these too. No IMU reads 10,000 g or 1,000 rad/s.
  const bool sound = std::abs(read.time) < 1e13 && read.accel.norm() < 1e5 && read.gyro.norm() < 1e3;
  return sound ? std::optional(read) : std::nullopt;
}

Eigen::Vector3d ImuMapping::magnetic(const NumberRows& rows, std::size_t row) const {
  const Eigen::Vector3d field =
      columns.magnetic ? vector_at(rows, row, *columns.magnetic, columns) : Eigen::Vector3d::Zero();
  return field.norm() > 0 && field.norm() < 1e9 ? field : Eigen::Vector3d::Constant(NAN);
}

std::array<double, 4> ImuMapping::orientation_numbers(const NumberRows& rows, std::size_t row) const {
  const auto at = [&](std::size_t column) { return rows.at(row, column); };
  if (const auto& parts = columns.truth) {
    const auto [w, x, y, z] = *parts;
    return {at(w), std::isnan(at(w)) ? NAN : at(x), at(y), at(z)};
  }
  const auto [roll, pitch, yaw] = columns.angles.value();
  return {NAN, at(roll), at(pitch), yaw == pitch ? 0 : at(yaw)};
}

bool ImuMapping::reads_like(const ImuMapping& other) const {
  const auto reading = [](const ImuMapping& m) {
    return std::tuple(to_text(m.columns), m.accel.factor * m.accel_sign, m.gyro.factor, m.time.factor,
                      m.questions.empty(), m.orientation);
  };
  return reading(*this) == reading(other);
}

std::string ImuMapping::describe() const {
  const auto words = [](const ImuMapping::Unit& unit, const char* per) {
    return fmt::format("{}{} (by {})", unit.name, parse_number(unit.name) ? per : "", unit.source);
  };
  return fmt::format("Acceleration in {}{}, {}, time in {}.", words(accel, " counts to 1 g"),
                     accel_sign < 0 ? " with an iPhone's sign" : "",
                     columns.gyro ? "rotation in " + words(gyro, " counts to 1°/s") : "no gyro", words(time, ""));
}

ImuMapping map_imu(const NumberRows& rows, const ImuHints& hints) {
  ImuMapping mapping;
  const bool listed = hints.columns != "auto";
  mapping.columns = listed ? parse_imu_columns(hints.columns) : find_imu_columns(rows);
  if (!mapping.columns.accel && mapping.columns.gyro && !listed) {
    mapping.questions.push_back({"columns",
                                 "This is a gyro alone, and there is no tilt without an accelerometer. Is one among "
                                 "the columns, or in another file?"});
    return mapping;
  }
  const auto names = [&](std::string_view role) { return listed && hints.columns.find(role) != std::string::npos; };
  if (!mapping.columns.gyro && (names("gx") || names("gy") || names("gz"))) {
    mapping.questions.push_back({"columns", "A gyro needs gx, gy and gz. Which are the rest?"});
    return mapping;
  }
  if (!mapping.columns.accel || (listed && split(to_text(mapping.columns), ',').size() > rows.width)) {
    mapping.questions.push_back(
        {"columns", fmt::format("The rows have {} numbers. Which are the accelerometer's, as in t,ax,ay,az,gx,gy,gz?",
                                rows.width)});
    return mapping;
  }
  find_time(rows, hints, mapping);
  find_accel(rows, hints, mapping);
  if (mapping.columns.gyro) find_gyro(rows, hints, mapping);
  if (mapping.questions.empty()) find_sign(rows, hints, mapping);
  return mapping;
}

}  // namespace driftlab::io
