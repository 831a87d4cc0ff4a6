#pragma once

#include "driftlab/core/trajectory.hpp"
#include "sim/laser/laser_tour.hpp"

namespace driftlab::sim {

struct LaserDriveOptions {
  std::size_t scans = 1500;
  double scan_rate = 5;  ///< Hz
  SimulatedLaser laser;
  models::OdometryAlphas alphas;  ///< as they would show in steps of 0.25 m or 0.2 rad

  // The robot's faults.
  Pose robot_from_laser;
  bool upside_down = false;
  double delay = 0;  ///< s by which a scan is taken before its stamp
  models::WheelBias bias;
};

/// A tour as a recorder would get it: in continuous time, with odometry at 30 Hz and scans at a rate of their own.
struct LaserDrive {
  std::vector<models::LaserSweep> sweeps;
  Trajectory odometry;
  Trajectory truth;  ///< in the world's frame, at the odometry's times

  /// Nothing, if the map has no room for a robot.
  static std::optional<LaserDrive> record(const models::RangeMap& map, const LaserDriveOptions& options, Random random);
  /// Through these poses in the map's own frame, each a second after the last.
  static LaserDrive along(const models::RangeMap& map, const std::vector<Pose>& waypoints,
                          const LaserDriveOptions& options, Random random);
};

}  // namespace driftlab::sim
