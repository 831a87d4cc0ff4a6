#pragma once

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/text/flat_yaml.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// A camera's frames in order of time, and what came with them. No image has been decoded yet.
struct CameraRecording {
  std::string source;  ///< images, video or euroc
  InputFiles frames;
  std::vector<double> times;  ///< s
  std::optional<FlatYaml> camera;
  std::optional<FlatYaml> imu;
  std::optional<TextTable> imu_table;  ///< for read_stamped_imu
  std::optional<TextTable> truth;      ///< for read_stamped_poses
  std::vector<std::string> left_out;
  std::vector<std::string> warnings;
};

inline constexpr int kShortestFrameSide = 100;

/// Reads a EuRoC or TUM folder, or loose frames, which are `rate` a second unless their names say when they were taken.
/// Throws InputError.
CameraRecording read_camera_recording(const InputFiles& files, double rate);

/// The median time from one frame to the next.
double usual_step(const std::vector<double>& times);

}  // namespace driftlab::io
