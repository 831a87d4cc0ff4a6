#pragma once

// Which column of an IMU log is which.

#include <cmath>
#include <set>

#include "driftlab/io/imu/imu_titles.hpp"

namespace driftlab::io {

struct ImuColumns {
  std::optional<std::size_t> time;
  std::optional<Triple> accel;
  std::optional<Triple> gyro;
  std::optional<Triple> gravity;  ///< to be added to an acceleration that lacks it
  std::optional<Triple> magnetic;
  /// The log's own orientation: a quaternion with w first, or else roll, pitch and yaw.
  std::optional<std::array<std::size_t, 4>> truth;
  std::optional<Triple> angles;
  std::optional<std::size_t> scored;  ///< it is 1 in the rows to be scored
  std::set<std::size_t> negated;
  bool guessed = false;  ///< from the numbers, for want of names
};

/// The names that a list of columns may have, with what each stands for.
const std::vector<std::pair<std::string, std::string>>& imu_column_names();

/// From a list such as "t,ax,ay,az,-,gx,-gy,gz". It may lack a sensor, or part of one. Throws InputError.
ImuColumns parse_imu_columns(const std::string& list);
std::string to_text(const ImuColumns& columns);

/// By the titles, and failing that by the numbers. Of several accelerations it takes the one that has gravity in it.
/// `accel` is empty if neither tells.
ImuColumns find_imu_columns(const NumberRows& rows);

/// The lengths of up to 2,000 of the vectors, and how much they vary: the width of their middle half, over the median.
struct Lengths {
  double median = 0;
  double variation = HUGE_VAL;
  double smallest = 0;  ///< but for a tenth
  double largest = 0;
};
Lengths lengths_of(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added = {});
/// The same of the eighth of them that change least: where the sensor is not pushed, if it ever is not.
Lengths calm_lengths_of(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added = {});

/// Whether the vectors keep a length that can be 1 g.
bool feels_gravity(const NumberRows& rows, const Triple& columns, const std::optional<Triple>& added = {});

}  // namespace driftlab::io
