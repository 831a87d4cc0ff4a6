#pragma once

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/imu/imu_recording.hpp"

namespace driftlab::io {

/// A sensor_msgs/Imu topic: the one that `topic` names, or under "auto" the rawest. Throws InputError.
ImuRecording read_imu_bag(const SortedFiles& sorted, const std::string& topic);

}  // namespace driftlab::io
