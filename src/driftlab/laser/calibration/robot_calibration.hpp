#pragma once

#include "driftlab/core/trajectory.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::laser {

/// How a robot's laser and its odometry belong together.
struct RobotCalibration {
  Pose robot_from_laser;
  bool upside_down = false;
  double delay = 0;           ///< s by which a scan was taken before its stamp, on the odometry's clock
  double distance_scale = 1;  ///< metres driven for each one reported
  double turn_scale = 1;
  double veer = 0;  ///< rad/m
};

/// A robot's odometry, which can be asked for the moment of each scan.
class ScanOdometry {
 public:
  /// With no `odometry` at its own rate, it takes that of the sweeps.
  explicit ScanOdometry(const std::vector<models::LaserSweep>& sweeps, const Trajectory& odometry = {});

  /// With the wheels' scales and veer put right.
  [[nodiscard]] ScanOdometry corrected(const RobotCalibration& calibration) const;

  /// The robot's pose `delay` before a scan's stamp. Beyond the odometry's ends it stands still.
  [[nodiscard]] Pose at(std::size_t scan, double delay) const;
  [[nodiscard]] bool covers(std::size_t scan, double delay) const;
  /// The laser's motion from one scan to another. It does not apply the wheels' scales.
  [[nodiscard]] Pose laser_step(std::size_t from, std::size_t to, const RobotCalibration& calibration) const;

  /// A scan's stamp, but never earlier than the one before.
  [[nodiscard]] double time(std::size_t scan) const { return stamps_[scan]; }
  [[nodiscard]] std::size_t scans() const { return stamps_.size(); }
  [[nodiscard]] const Trajectory& poses() const { return poses_; }
  /// Whether the poses are close enough in time to tell where the robot was between them.
  [[nodiscard]] bool dense() const { return dense_; }

 private:
  std::vector<double> stamps_;
  Trajectory poses_;
  bool dense_ = false;
};

enum class DriveKind {
  kUnknown,
  kDifferential,
  kOmnidirectional,
  kAckermann,  ///< it never turns on the spot, or nearly so
};

DriveKind drive_kind(const Trajectory& odometry);

}  // namespace driftlab::laser
