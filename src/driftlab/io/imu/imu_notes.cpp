#include "driftlab/io/imu/imu_notes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "driftlab/core/angle.hpp"
#include "driftlab/io/text/printed_lines.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// The one positive number in the notes whose text before and after it matches. Spaces do not count.
std::optional<double> noted_number(const NumberRows& rows, std::initializer_list<std::string_view> before,
                                   std::initializer_list<std::string_view> after) {
  std::set<double> found;
  for (const std::string_view text : split(rows.notes, '\n')) {
    PrintedLine line = parse_printed_line(text);
    for (std::string& label : line.labels)
      std::erase_if(label, [](char c) { return std::string_view(" \t\r,:=(").find(c) != std::string_view::npos; });
    for (std::size_t i = 0; i < line.numbers.size(); ++i) {
      if (matches(line.labels[i], before) && matches(line.labels[i + 1], after) && line.numbers[i] > 0)
        found.insert(line.numbers[i]);
    }
  }
  return found.size() == 1 ? std::optional(*found.begin()) : std::nullopt;
}

bool has_title(const NumberRows& rows, std::initializer_list<std::string_view> patterns) {
  return std::any_of(rows.titles.begin(), rows.titles.end(),
                     [&](const ColumnTitle& title) { return matches(title.name, patterns); });
}

}  // namespace

std::optional<double> noted_rate(const NumberRows& rows) {
  const auto rate = noted_number(rows, {"*rate*", "*sampl*", "*frequency*", "*odr*"}, {"hz*"});
  return rate ? rate : noted_number(rows, {"*ratehz)", "*samplerate", "*samplingrate", "*sample_rate"}, {""});
}

std::optional<std::string> noted_accel_unit(const NumberRows& rows) {
  if (const auto scale = noted_number(rows, {"ascale"}, {""})) return fmt::format("{:.8g}", 1 / *scale);
  if (const auto counts = noted_number(rows, {"*"}, {"lsb/g*", "counts/g*", "countsperg*", "lsbperg*"}))
    return fmt::format("{}", *counts);
  return std::nullopt;
}

std::optional<std::string> noted_gyro_unit(const NumberRows& rows) {
  if (const auto scale = noted_number(rows, {"gscale"}, {""})) return fmt::format("{:.8g}", kDegree / *scale);
  if (const auto counts = noted_number(rows, {"*"}, {"lsb/deg*", "lsb/dps*", "lsb/°*", "counts/deg*", "counts/dps*"}))
    return fmt::format("{}", *counts);
  return std::nullopt;
}

std::optional<double> noted_tick(const NumberRows& rows, std::size_t column) {
  if (column < rows.titles.size() && rows.titles[column].name == "sampletimefine") return 1e-4;
  return noted_number(rows, {"tscale"}, {""});
}

bool names_mean_radians(const NumberRows& rows, std::size_t gyro_column) {
  if (gyro_column >= rows.titles.size()) return false;
  // PX4 and Core Motion; then Physics Toolbox and Xsens. ROS asks for rad/s too, but its drivers do not all obey.
  return matches(rows.titles[gyro_column].name, {"*_rad*", "*rotationrate*"}) ||
         has_title(rows, {"gfx", "sampletimefine"}) || is_sensor_logger(rows);
}

bool is_sensor_logger(const NumberRows& rows) {
  return has_title(rows, {"seconds_elapsed"});
}

bool has_core_motion_sign(const NumberRows& rows) {
  if (has_title(rows, {"*useracceleration*", "accelerometeracceleration*"})) return true;
  const auto noted = [&](const char* words) { return rows.notes.find(words) != std::string::npos; };
  return noted(",ios,") && !(noted("standardisation") && noted("true"));
}

}  // namespace driftlab::io
