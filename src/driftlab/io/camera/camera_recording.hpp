#pragma once

#include "driftlab/core/se3.hpp"
#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/imu/imu_recording.hpp"
#include "driftlab/io/text/flat_yaml.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// A camera's frames in order of time, and what came with them. No image has been decoded yet.
struct CameraRecording {
  std::string source;  ///< images, video, euroc or bag
  InputFiles frames;
  std::vector<double> times;  ///< s
  std::optional<FlatYaml> camera;
  std::optional<FlatYaml> imu;
  std::optional<TextTable> imu_table;  ///< for read_stamped_imu
  std::optional<TextTable> truth;      ///< for read_stamped_poses
  std::vector<std::string> left_out;
  std::vector<std::string> warnings;
  std::optional<ImuRecording> imu_log;  ///< in place of imu_table: any log that the imu lab reads
  std::string imu_name;
  std::optional<Pose3> imu_from_camera;  ///< by a bag's TF
};

inline constexpr int kShortestFrameSide = 100;

/// Reads a EuRoC, TUM or KITTI folder, the images on a bag's `topic`, or loose frames, which are `rate` a second unless
/// their names say when they were taken. Throws InputError.
CameraRecording read_camera_recording(const InputFiles& files, double rate, const std::string& topic = "auto");

/// The median time from one frame to the next.
double usual_step(const std::vector<double>& times);

}  // namespace driftlab::io
