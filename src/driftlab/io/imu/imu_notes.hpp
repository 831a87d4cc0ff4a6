#pragma once

// What a log says of itself, above its titles or by their style. Each of these gives nothing if it says nothing.

#include <optional>

#include "driftlab/io/text/number_rows.hpp"

namespace driftlab::io {

/// Hz, from a line such as "// Sample rate: 50.0Hz".
std::optional<double> noted_rate(const NumberRows& rows);

/// As the parameters take them: a unit, or a number of counts in 1 g or in 1°/s. They come from lines such as
/// "16384 LSB/g", or from Gyroflow's "gscale,0.00122".
std::optional<std::string> noted_accel_unit(const NumberRows& rows);
std::optional<std::string> noted_gyro_unit(const NumberRows& rows);
/// s for a count of this time column: Gyroflow's tscale, or the tenth of a millisecond of an Xsens.
std::optional<double> noted_tick(const NumberRows& rows, std::size_t column);

/// Whether the titles are those of a program that is known to give its gyro in rad/s.
bool names_mean_radians(const NumberRows& rows, std::size_t gyro_column);

/// By its column seconds_elapsed.
bool is_sensor_logger(const NumberRows& rows);
/// Whether the titles or Sensor Logger's metadata say that the acceleration has Core Motion's sign, by which an iPhone
/// at rest reads 1 g downwards.
bool has_core_motion_sign(const NumberRows& rows);

}  // namespace driftlab::io
