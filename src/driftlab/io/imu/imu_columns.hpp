#pragma once

// Which column of an IMU log is which.

#include <array>
#include <cmath>
#include <optional>

#include "driftlab/io/text/number_rows.hpp"

namespace driftlab::io {

using Triple = std::array<std::size_t, 3>;

struct ImuColumns {
  std::optional<std::size_t> time;
  std::optional<Triple> accel;
  std::optional<Triple> gyro;
  /// A true attitude, w first, and a column that is 1 in the rows to be scored.
  std::optional<std::array<std::size_t, 4>> truth;
  std::optional<std::size_t> scored;
  bool guessed = false;  ///< from the numbers, for want of names
};

/// From a list such as "t,ax,ay,az,-,gx,gy,gz". Throws InputError.
ImuColumns parse_imu_columns(const std::string& list);
std::string to_text(const ImuColumns& columns);

/// By the titles, and failing that by the numbers. `accel` is empty if neither tells.
ImuColumns find_imu_columns(const NumberRows& rows);

/// Columns that are named just x, y and z, as in a file of one sensor; and the time beside them.
ImuColumns find_bare_axes(const NumberRows& rows);

/// A title's unit, from its brackets or from the end of its name; in lower case, and empty if it has none.
std::string unit_of(const NumberRows& rows, std::size_t column);

/// The lengths of up to 2,000 of the vectors, and how much they vary: the width of their middle half, over the median.
struct Lengths {
  double median = 0;
  double variation = HUGE_VAL;
  double smallest = 0;  ///< but for a tenth
  double largest = 0;
};
Lengths lengths_of(const NumberRows& rows, const Triple& columns);
/// The same of the eighth of them that change least: where the sensor is not pushed, if it ever is not.
Lengths calm_lengths_of(const NumberRows& rows, const Triple& columns);

}  // namespace driftlab::io
