#pragma once

#include "driftlab/io/imu/imu_recording.hpp"
#include "driftlab/io/ros/bag_contents.hpp"

namespace driftlab::io {

/// A sensor_msgs/Imu topic: the one that `topic` names, or under "auto" the rawest. Throws InputError.
ImuRecording read_imu_bag(const SortedFiles& sorted, const std::string& topic);
/// The same of one that has been read.
ImuRecording imu_of_bag(const BagContents& bag, const std::string& topic);

}  // namespace driftlab::io
