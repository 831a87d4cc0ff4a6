#pragma once

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/imu/imu_recording.hpp"

namespace driftlab::io {

/// Reads a log, a phone's folder, a ROS bag or a capture of the firmware. It has no samples if its mapping has
/// questions. Throws InputError.
ImuRecording read_imu(const InputFiles& files, const ImuHints& hints = {});

}  // namespace driftlab::io
