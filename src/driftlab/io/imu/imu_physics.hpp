#pragma once

// Checks of a log against physics. The gyro has to foretell how gravity turns, and a logged orientation has to agree
// with gravity. That tells units, axes and conventions apart.

#include <functional>
#include <optional>
#include <vector>

#include "driftlab/core/imu_sample.hpp"

namespace driftlab::io {

/// Half-second stretches from all over a log, each with gravity at its two ends and the gyro between them.
class TurnWindows {
 public:
  /// `sample` gives each of `rows`, with the gyro in any unit; or nothing.
  TurnWindows(std::size_t rows, const std::function<std::optional<ImuSample>(std::size_t)>& sample);

  /// The mean squared angle by which gravity misses its end, if this matrix takes the gyro to rad/s. A degree is added
  /// to each, so that differences in the noise do not count. The median measurement may be a bias, or a steady turn:
  /// the better counts.
  [[nodiscard]] double misfit(const Eigen::Matrix3d& to_radians) const;
  [[nodiscard]] double misfit(double factor) const { return misfit(factor * Eigen::Matrix3d::Identity()); }
  /// The factor from `least` to `most` with the least misfit, to within a few percent.
  [[nodiscard]] double best_factor(double least, double most) const;
  /// The median distance of the gyro from its median.
  [[nodiscard]] double scatter() const { return scatter_; }

 private:
  struct Step {
    Eigen::Vector3d turn = Eigen::Vector3d::Zero();
    double duration = 0;
  };
  struct Window {
    Eigen::Vector3d from;
    Eigen::Vector3d to;
    std::vector<Step> steps;
    double weight = 1;
  };

  std::vector<Window> windows_;
  Eigen::Vector3d usual_ = Eigen::Vector3d::Zero();
  double scatter_ = 0;
};

/// The 47 other ways to swap and negate three axes.
std::vector<Eigen::Matrix3d> other_axes();

/// How a log writes an orientation.
struct OrientationConvention {
  bool scalar_last = false;  ///< of a quaternion whose parts are only numbered
  bool inverse = false;      ///< it takes the world to the sensor
  bool z_down = false;       ///< in the world
  bool degrees = true;       ///< of angles

  bool operator==(const OrientationConvention&) const = default;

  /// world_from_sensor with z up, from the log's numbers: w, x, y and z; or NaN, roll, pitch and yaw. Nothing if they
  /// are no orientation.
  [[nodiscard]] std::optional<Eigen::Quaterniond> read(const std::array<double, 4>& numbers) const;
};

struct LoggedOrientation {
  std::array<double, 4> numbers;
  Eigen::Vector3d accel;
};

/// The convention by which the orientations agree best with gravity, and the angle within which a third of them do.
std::pair<OrientationConvention, double> best_convention(const std::vector<LoggedOrientation>& logged, bool numbered);

}  // namespace driftlab::io
