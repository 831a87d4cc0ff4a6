#pragma once

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/ros/bag_contents.hpp"

namespace driftlab::io {

/// What the user has asked for. Poses are named by a topic, or by two frames as in "odom->base_link".
struct LaserTopics {
  std::string scans = "auto";
  std::string odometry = "auto";
  std::string reference;     ///< empty: none
  std::string map = "auto";  ///< or "none". Auto takes a map that never changes, and so is not being built
};

/// Where a bag's log came from, and what the bag says of the robot.
struct BagSources {
  enum class Odometry {
    kWheels,
    kExact,      ///< a simulator's ground truth
    kCorrected,  ///< by SLAM or AMCL
  };

  LaserTopics topics;  ///< as chosen
  std::vector<std::string> other_scan_topics;
  std::string odometry_frame;
  std::string base_frame;
  std::string laser_frame;
  Odometry odometry = Odometry::kWheels;
  std::size_t scans_read = 0;
  bool mount_stated = false;
  bool upside_down = false;
  /// s by which the scans' stamps are ahead of those of the odometry that was recorded with them.
  double clock_offset = 0;
};

struct LaserBag {
  BagSources sources;
  std::vector<models::LaserSweep> sweeps;  ///< by their stamps, and each with the odometry at its stamp
  Trajectory odometry;
  Pose robot_from_laser;  ///< as TF states it
  Trajectory reference;
  std::optional<models::OccupancyGrid> map;
  std::vector<std::string> warnings;
};

/// From a bag that has been read for Purpose::kLaser, whose scans it takes away. Throws InputError.
LaserBag take_laser_log(BagContents& bag, const LaserTopics& topics = {});

}  // namespace driftlab::io
