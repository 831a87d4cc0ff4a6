#include "driftlab/io/imu/imu_mapping.hpp"

#include <fmt/core.h>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/statistics.hpp"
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

void find_time(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  auto& column = mapping.columns.time;
  if (hints.rate > 0) {
    column.reset();
    mapping.rate = hints.rate;
    mapping.time = {1, fmt::format("steps of 1/{:g} s", hints.rate), "parameter"};
  } else if (!column) {
    mapping.time = {1, "s", "arrival"};
    if (rows.stamps.size() < rows.size())
      mapping.questions.push_back({"rate", "There is no time. How many samples a second are there?"});
  } else if (const auto unit = stated(hints.time_unit, unit_of(rows, *column), time_factor)) {
    mapping.time = *unit;
  } else {
    std::vector<double> steps;
    for (const std::size_t row : spread_indices(rows.size() - 1, 500)) {
      const double step = rows.at(row + 1, *column) - rows.at(row, *column);
      if (step > 0) steps.push_back(step);
    }
    // Only one unit puts the rate between 1 and 1000 Hz.
    const double step = quantile(steps, 0.5);
    const std::string name = step < 1 ? "s" : step < 1e3 ? "ms" : step < 1e6 ? "us" : "ns";
    mapping.time = {time_factor(name).value_or(1), name, "magnitudes"};
    if (step == 1)
      mapping.questions.push_back(
          {"time_unit", "The time goes up by 1 a row. Is that s or ms, or a count that needs a rate?"});
  }
}

void find_accel(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  const Triple& columns = mapping.columns.accel.value();
  const Lengths lengths = calm_lengths_of(rows, columns);
  if (const auto unit = stated(hints.accel_unit, unit_of(rows, columns[0]), accel_factor)) {
    mapping.accel = *unit;
    if (unit->source == "header" && lengths.median * unit->factor < 0.4 * kStandardGravity) {
      mapping.questions.push_back({"accel_unit",
                                   "The acceleration lacks gravity, without which there is no tilt. Is there a file "
                                   "with it, or is the unit another?"});
    }
    return;
  }
  // When all is calm, the measurement is 1 g long.
  for (const char* name : {"m/s2", "g", "mg", "128", "256", "2048", "4096", "8192", "16384"}) {
    const double factor = accel_factor(name).value_or(0);
    if (lengths.variation < 0.25 && std::abs(lengths.median * factor / kStandardGravity - 1) < 0.2) {
      mapping.accel = {factor, name, "magnitudes"};
      return;
    }
  }
  mapping.questions.push_back({"accel_unit",
                               "Gravity does not show the acceleration's unit. Is it m/s2, g, or how many counts to 1 "
                               "g (an MPU-6050 starts with 16384)?"});
}

/// How badly the gyro, less this bias, foretells where gravity is half a second later.
double misfit(const NumberRows& rows, const ImuMapping& mapping, const Eigen::Vector3d& bias) {
  double sum = 1e-9;
  for (const std::size_t start : spread_indices(rows.size(), 300)) {
    const auto first = mapping.sample(rows, start);
    if (!first) continue;
    ImuSample last = *first;
    Eigen::Vector3d up = first->accel;
    for (std::size_t row = start + 1; row < std::min(rows.size(), start + 500) && last.time - first->time < 0.5;
         ++row) {
      const ImuSample next = mapping.sample(rows, row).value_or(last);
      up = rotation_by((bias - (next.gyro + last.gyro) / 2) * (next.time - last.time)) * up;
      last = next;
    }
    sum += square(std::min(angle_between(up, last.accel), 1.0)) + square(kDegree);
  }
  return sum;
}

/// A bias left in would speak for the smallest unit. The median measurement may be one, or a steady turn: the better
/// counts.
double unit_misfit(const NumberRows& rows, ImuMapping mapping, double factor) {
  mapping.gyro.factor = factor;
  Eigen::Vector3d usual = Eigen::Vector3d::Zero();
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> measurements;
    for (const std::size_t row : spread_indices(rows.size(), 300)) {
      if (const auto sample = mapping.sample(rows, row)) measurements.push_back(sample->gyro[axis]);
    }
    if (!measurements.empty()) usual[axis] = quantile(measurements, 0.5);
  }
  return std::min(misfit(rows, mapping, usual), misfit(rows, mapping, Eigen::Vector3d::Zero()));
}

void find_gyro(const NumberRows& rows, const ImuHints& hints, ImuMapping& mapping) {
  const Triple& columns = mapping.columns.gyro.value();
  if (const auto unit = stated(hints.gyro_unit, unit_of(rows, columns[0]), gyro_factor)) {
    mapping.gyro = *unit;
    return;
  }
  bool whole = true;
  for (const std::size_t row : spread_indices(rows.size(), 50))
    whole = whole && !(std::abs(std::remainder(rows.at(row, columns[0]), 1)) > 0);
  std::vector<std::pair<double, std::string>> fits;
  for (const char* name : whole ? std::vector{"deg/s", "131", "65.5", "32.8", "16.4"} : std::vector{"rad/s", "deg/s"}) {
    fits.emplace_back(mapping.questions.empty() ? unit_misfit(rows, mapping, gyro_factor(name).value_or(0)) : 1, name);
  }
  std::sort(fits.begin(), fits.end());
  // No gyro reads 40 rad/s, or drifts by 0.3; and no cheap one is ever as quiet as 0.05°/s.
  const Lengths lengths = lengths_of(rows, columns);
  const bool steady = lengths_of(rows, mapping.columns.accel.value()).variation < 0.02 && lengths.variation < 0.5;
  if (fits[0].first < 0.8 * fits[1].first) {
    mapping.gyro = {gyro_factor(fits[0].second).value_or(0), fits[0].second, "motion"};
  } else if (!whole && (lengths.largest > 40 || (steady && lengths.median > 0.3))) {
    mapping.gyro = {kDegree, "deg/s", "magnitudes"};
  } else if (!whole && lengths.smallest < 0.05) {
    mapping.gyro = {1, "rad/s", "magnitudes"};
  } else {
    mapping.questions.push_back({"gyro_unit",
                                 "The motion does not show the gyro's unit. Is it rad/s, deg/s, or how many counts to "
                                 "1°/s (an MPU-6050 starts with 131)?"});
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
  const auto vector = [&](const Triple& at) {
    return Eigen::Vector3d(rows.at(row, at[0]), rows.at(row, at[1]), rows.at(row, at[2]));
  };
  ImuSample read{columns.time ? rows.at(row, *columns.time) * time.factor
                 : rate > 0   ? static_cast<double>(row) / rate
                              : rows.stamps[row],
                 vector(columns.accel.value()) * accel.factor};
  if (columns.gyro) read.gyro = vector(*columns.gyro) * gyro.factor;
  // NaN fails these too. No IMU reads 10,000 g or 1,000 rad/s.
  const bool sound = std::abs(read.time) < 1e13 && read.accel.norm() < 1e5 && read.gyro.norm() < 1e3;
  return sound ? std::optional(read) : std::nullopt;
}

std::string ImuMapping::describe() const {
  const auto words = [](const ImuMapping::Unit& unit, const char* per) {
    return fmt::format("{}{} (by {})", unit.name, parse_number(unit.name) ? per : "", unit.source);
  };
  return fmt::format("Acceleration in {}, {}, time in {}.", words(accel, " counts to 1 g"),
                     columns.gyro ? "rotation in " + words(gyro, " counts to 1°/s") : "no gyro", words(time, ""));
}

ImuMapping map_imu(const NumberRows& rows, const ImuHints& hints) {
  ImuMapping mapping;
  const bool listed = hints.columns != "auto";
  mapping.columns = listed ? parse_imu_columns(hints.columns) : find_imu_columns(rows);
  if (!mapping.columns.accel || (listed && split(to_text(mapping.columns), ',').size() > rows.width)) {
    mapping.questions.push_back(
        {"columns", fmt::format("The rows have {} numbers. Which are the accelerometer's, as in t,ax,ay,az,gx,gy,gz?",
                                rows.width)});
    return mapping;
  }
  find_time(rows, hints, mapping);
  find_accel(rows, hints, mapping);
  if (mapping.columns.gyro) find_gyro(rows, hints, mapping);
  return mapping;
}

}  // namespace driftlab::io
