#pragma once

// From rows of numbers to IMU samples in SI units.

#include "driftlab/io/imu/imu_columns.hpp"
#include "driftlab/io/imu/imu_physics.hpp"

namespace driftlab::io {

/// What the user has said. "auto" and 0 leave it to the data.
struct ImuHints {
  std::string columns = "auto";
  std::string accel_unit = "auto";
  std::string gyro_unit = "auto";
  std::string time_unit = "auto";
  double rate = 0;                  ///< Hz; it overrides any clock
  std::string topic = "auto";       ///< of a bag
  std::string accel_sign = "auto";  ///< whether a sensor at rest reads 1 g "up" or "down"

  bool operator==(const ImuHints&) const = default;
};

/// m/s² or rad/s for one of a unit, which may also be a number of counts in 1 g or in 1°/s. Nothing if it is unknown.
std::optional<double> accel_factor(const std::string& unit);
std::optional<double> gyro_factor(const std::string& unit);

struct ImuMapping {
  struct Unit {
    double factor = 1;
    std::string name;
    std::string source;  ///< header, magnitudes, motion or parameter
  };
  /// What the data do not tell. The mapping cannot be used while there is any.
  struct Question {
    std::string parameter;
    std::string text;
  };

  ImuColumns columns;
  Unit accel;
  Unit gyro;
  Unit time;  ///< with no column, it is the rows' stamps or a fixed rate
  double rate = 0;
  double accel_sign = 1;
  std::optional<OrientationConvention> orientation;  ///< of the log's own, if it has one that agrees with gravity
  std::vector<Question> questions;
  std::vector<std::string> doubts;  ///< what was overruled or could not be settled, as warnings
  bool confirmed = false;           ///< the sensor has tilted, and the gyro foretold it

  /// Nothing if a number that it needs is missing.
  [[nodiscard]] std::optional<ImuSample> sample(const NumberRows& rows, std::size_t row) const;
  /// NaN where there is none.
  [[nodiscard]] Eigen::Vector3d magnetic(const NumberRows& rows, std::size_t row) const;
  /// As OrientationConvention takes them.
  [[nodiscard]] std::array<double, 4> orientation_numbers(const NumberRows& rows, std::size_t row) const;
  /// Whether the two make the same samples.
  [[nodiscard]] bool reads_like(const ImuMapping& other) const;
  /// "Acceleration in g (by magnitudes), ..."
  [[nodiscard]] std::string describe() const;
};

ImuMapping map_imu(const NumberRows& rows, const ImuHints& hints);

}  // namespace driftlab::io
