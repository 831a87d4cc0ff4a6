#pragma once

// Which of a bag's topics are the laser, the odometry and the reference. Each function takes what the user has typed,
// which may be "auto", and throws InputError.

#include "driftlab/io/ros/tf_tree.hpp"

namespace driftlab::io {

/// The laser's own scans, rather than ones that were filtered or made from them.
ScanSeries& choose_scans(BagContents& bag, const std::string& typed);

/// A topic's name, or two frames of TF as in "odom->base_link". `parameter` is named in an error.
PoseSeries named_poses(const BagContents& bag, const TfTree& tree, const std::string& typed, const char* parameter);

/// The wheels' odometry; or, if the bag has none, the robot's pose in the map.
PoseSeries choose_odometry(const BagContents& bag, const TfTree& tree, const std::string& laser_frame,
                           const std::string& typed);

/// By its frames and its name: SLAM, AMCL or the like has had a hand in it.
bool is_corrected(const PoseSeries& poses, const TfTree& tree);

/// As the user would type it.
std::string label_of(const PoseSeries& poses);

/// How far a series is from TF between the same frames, in metres; or nothing if TF does not join them.
std::optional<double> distance_from_tf(const PoseSeries& poses, const TfTree& tree);

}  // namespace driftlab::io
