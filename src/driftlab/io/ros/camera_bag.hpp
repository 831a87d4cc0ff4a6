#pragma once

#include "driftlab/io/camera/camera_recording.hpp"
#include "driftlab/io/files/sorted_files.hpp"

namespace driftlab::io {

/// A bag's images on `topic`, which may be "auto", with their CameraInfo and an IMU. The frames are read from the bag
/// again as they are asked for, and quickly only in their order. Throws InputError.
CameraRecording read_camera_bag(const SortedFiles& sorted, const std::string& topic);

}  // namespace driftlab::io
