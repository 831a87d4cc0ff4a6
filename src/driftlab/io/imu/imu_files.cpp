#include "driftlab/io/imu/imu_files.hpp"

#include <fmt/core.h>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/imu/imu_mapping.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostImuFiles = 60;

/// In rising order of worth. Sensor Logger's "Accelerometer" lacks gravity, and its "TotalAcceleration" has it.
enum class Holds { kNothing, kGyro, kLinearAccel, kAccel, kBoth };

struct Part {
  NumberRows rows;
  Holds holds = Holds::kNothing;
  std::optional<std::size_t> time;
  Triple axes{};
};

std::string base_name(const NumberRows& rows) {
  return rows.name.substr(rows.name.find_last_of("/\\") + 1);
}

Part part_of(NumberRows rows) {
  const std::string name = lower_case(base_name(rows));
  const auto named = [&](const char* word) { return name.find(word) != std::string::npos; };
  const ImuColumns bare = find_bare_axes(rows);
  const ImuColumns columns = bare.accel && rows.width < 7 ? bare : find_imu_columns(rows);
  if (!columns.accel && !columns.gyro) return {std::move(rows)};
  const Triple axes = columns.accel ? *columns.accel : *columns.gyro;
  Holds holds = columns.accel && columns.gyro ? Holds::kBoth : columns.accel ? Holds::kAccel : Holds::kGyro;
  if (holds == Holds::kAccel && (bare.accel || columns.guessed)) {
    const std::string unit = unit_of(rows, axes[0]);
    if (gyro_factor(unit) || named("gyr")) holds = Holds::kGyro;
    if (named("mag") || named("gravity") || named("orient") || named("locat")) holds = Holds::kNothing;
  }
  // Sensor Logger states no units, and uses SI.
  const bool logger = columns.time && bare.accel && rows.titles[*columns.time].name == "seconds_elapsed";
  if (logger && unit_of(rows, axes[0]).empty()) rows.titles[axes[0]].unit = holds == Holds::kGyro ? "rad/s" : "m/s2";
  if (holds == Holds::kAccel && lengths_of(rows, axes).variation > 0.45) holds = Holds::kLinearAccel;
  if (named("uncalibrated")) holds = std::min(holds, holds == Holds::kGyro ? Holds::kNothing : Holds::kLinearAccel);
  return {std::move(rows), holds, columns.time, axes};
}

NumberRows merged(const Part& accel, const Part& gyro) {
  if (!accel.time || !gyro.time) {
    throw InputError((accel.time ? gyro : accel).rows.name, "it has no time, by which to join it to the other sensor",
                     "Add a time column");
  }
  const auto accel_time = [&](std::size_t row) { return accel.rows.at(row, *accel.time); };
  NumberRows rows{gyro.rows.name, 7, {{"t", unit_of(gyro.rows, *gyro.time)}}};
  for (const auto& [part, kind] : {std::pair(&accel, 'a'), std::pair(&gyro, 'g')}) {
    for (const char axis : {'x', 'y', 'z'}) rows.titles.push_back({{kind, axis}, unit_of(part->rows, part->axes[0])});
  }
  const double slack =
      10 * (accel_time(accel.rows.size() - 1) - accel_time(0)) / static_cast<double>(accel.rows.size());
  std::size_t latest = 0;
  for (std::size_t row = 0; row < gyro.rows.size(); ++row) {
    const double time = gyro.rows.at(row, *gyro.time);
    while (latest + 1 < accel.rows.size() && !(accel_time(latest + 1) > time)) ++latest;
    const bool covered = std::abs(time - accel_time(latest)) <= slack;
    rows.values.push_back(time);
    for (const std::size_t column : accel.axes) rows.values.push_back(covered ? accel.rows.at(latest, column) : NAN);
    for (const std::size_t column : gyro.axes) rows.values.push_back(gyro.rows.at(row, column));
    rows.lines.push_back(gyro.rows.lines[row]);
  }
  rows.odd_lines = gyro.rows.odd_lines;
  return rows;
}

}  // namespace

std::optional<std::string> read_board_capture(const InputFiles& files) {
  if (files.size() != 1 || SortedFiles(files, {FileKind::kBoardCapture}).all(FileKind::kBoardCapture).empty())
    return std::nullopt;
  const InputFile& file = *files[0];
  if (file.size() > kLargestTextFile) {
    throw InputError(file.name(), fmt::format("it is over the limit of {} MB", kLargestTextFile / 1000000), "Split it");
  }
  return file.read(0, static_cast<std::size_t>(file.size()));
}

NumberRows read_imu_rows(const InputFiles& files, std::vector<std::string>& warnings) {
  const std::string remedy = "Load a log with three columns of acceleration, and of rotation if there is a gyro";
  if (files.size() > kMostImuFiles)
    throw InputError(files[0]->name(), "it comes with too many other files", "Load one recording");
  Part accel;
  Part gyro;
  for (const auto& file : SortedFiles(files, {FileKind::kText}).files(FileKind::kText)) {
    NumberRows rows = read_number_rows(file->name(), read_text(*file).value_or(""));
    if (rows.size() < 2) continue;
    Part part = part_of(std::move(rows));
    Part& held = part.holds == Holds::kGyro ? gyro : accel;
    if (part.holds == held.holds && part.holds != Holds::kNothing && part.holds != Holds::kLinearAccel) {
      throw InputError(file->name(), held.rows.name + " holds the same sensor", "Load one recording at a time");
    }
    if (part.holds > held.holds) held = std::move(part);
  }
  if (accel.holds == Holds::kNothing) {
    if (gyro.holds == Holds::kGyro)
      throw InputError(gyro.rows.name, "it has a gyro but no accelerometer", "Load the accelerometer's file with it");
    throw InputError(files[0]->name(), "it has no rows of an IMU's numbers", remedy);
  }
  const bool join = accel.holds != Holds::kBoth && gyro.holds == Holds::kGyro;
  if (const std::size_t others = files.size() - (join ? 2 : 1); others > 0) {
    warnings.push_back(fmt::format("Read {}{}, and left out {}.", base_name(accel.rows),
                                   join ? " and " + base_name(gyro.rows) : "", counted(others, "other file")));
  }
  return join ? merged(accel, gyro) : std::move(accel.rows);
}

}  // namespace driftlab::io
