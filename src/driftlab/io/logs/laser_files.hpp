#pragma once

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/ros/laser_bag.hpp"
#include "driftlab/io/text/flat_yaml.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::io {

/// A laser's log, a map and reference poses. Either of the first two may be missing.
struct LaserFiles {
  std::string log_name;  ///< empty if there is no log
  std::vector<models::LaserSweep> sweeps;
  Pose robot_from_laser;
  /// For each sweep, the robot's true pose in the world's frame, where it is known. Empty if it never is.
  std::vector<std::optional<Pose>> reference;

  /// A bag, with nothing read yet. Read it, and call take_bag to fill in the fields above and the three below.
  std::shared_ptr<BagContents> bag;
  std::optional<BagSources> sources;
  Trajectory odometry;  ///< at its own rate
  std::optional<models::OccupancyGrid> bag_map;

  Trajectory reference_path;  ///< as it was loaded
  std::string reference_name;

  std::optional<FlatYaml> map;  ///< for read_ros_map
  std::string image_name;       ///< of any image among the files
  std::vector<std::string> warnings;
};

/// `field_of_view` is for logs that do not state it, in radians. Throws InputError.
LaserFiles read_laser_files(const InputFiles& files, double field_of_view = kPi);

/// Throws InputError.
void take_bag(LaserFiles& files, const LaserTopics& topics = {});

/// For each sweep, the pose at its time, where `poses` has one. They are in order of time.
std::vector<std::optional<Pose>> poses_at_sweeps(const Trajectory& poses,
                                                 const std::vector<models::LaserSweep>& sweeps);

}  // namespace driftlab::io
