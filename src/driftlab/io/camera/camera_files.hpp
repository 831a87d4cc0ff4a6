#pragma once

// Calibrations of cameras and IMUs: EuRoC's and Kalibr's YAML, that of ROS and OpenCV, and a typed list.

#include "driftlab/io/text/flat_yaml.hpp"
#include "driftlab/models/camera/camera.hpp"
#include "driftlab/models/motion/body_motion.hpp"

namespace driftlab::io {

bool describes_camera(const FlatYaml& yaml);
bool describes_imu(const FlatYaml& yaml);

/// Its size is 0 by 0 if the file does not say. All of these throw InputError.
models::Camera read_camera(const FlatYaml& yaml);
/// EuRoC's T_BS, OpenVINS's T_imu_cam, or the inverse of Kalibr's T_cam_imu.
std::optional<Pose3> read_body_from_sensor(const FlatYaml& yaml);
/// Kalibr's: the seconds that are added to an image's time to give the IMU's. 0 if there is none.
double read_time_shift(const FlatYaml& yaml);
models::ImuDensities read_imu_densities(const FlatYaml& yaml);

/// fx, fy, cx, cy; then either the report's K, for a radius in pixels, or OpenCV's k1, k2, p1, p2 and perhaps k3.
models::Camera camera_of_numbers(const std::string& place, const std::vector<double>& numbers);
std::string camera_numbers(const models::Camera& camera);
/// As read_camera takes it.
std::string to_yaml(const models::Camera& camera);

}  // namespace driftlab::io
