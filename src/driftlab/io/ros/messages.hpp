#pragma once

// The standard ROS messages that the labs use, from ROS 1's serialisation or from ROS 2's CDR. Each decoder throws
// DamagedData for bytes that are not such a message.

#include <optional>

#include "driftlab/core/se3.hpp"
#include "driftlab/io/ros/bag/bag_reader.hpp"
#include "driftlab/models/range/occupancy_grid.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::io {

enum class MessageKind { kOther, kScan, kOdometry, kPose, kTransform, kTransforms, kImu, kGrid, kImage, kCameraInfo };

MessageKind kind_of(const BagTopic& topic);

struct MessageHeader {
  double stamp = 0;
  std::string frame;  ///< without a leading slash
};

struct ScanMessage {
  MessageHeader header;
  /// A measurement under range_min, or NaN, is 0. One over range_max is max_range.
  models::LaserSweep sweep;
};

struct PoseMessage {
  MessageHeader header;
  std::string child;  ///< empty if the message does not name the frame that moves
  Pose3 pose;
};

struct ImuMessage {
  MessageHeader header;
  ImuSample sample;
  std::optional<Eigen::Matrix<double, 4, 1, Eigen::DontAlign>> orientation;  ///< x, y, z and w
  bool has_gyro = true;
};

struct ImageMessage {
  MessageHeader header;
  std::string file;  ///< a compressed image's own bytes, or else a PGM of its brightness
};

struct CameraInfoMessage {
  MessageHeader header;
  int width = 0;
  int height = 0;
  std::string distortion_model;
  std::vector<double> distortion;
  std::array<double, 4> intrinsics{};  ///< fx, fy, cx and cy; zeros if the camera is not calibrated
  std::array<double, 4> rectified{};   ///< the same for its rectified images
};

ScanMessage decode_scan(const BagTopic& topic, std::string_view bytes);
/// Of odometry, a pose or transforms. Those that are not finite, or have no rotation, are left out.
std::vector<PoseMessage> decode_poses(const BagTopic& topic, std::string_view bytes);
ImuMessage decode_imu(const BagTopic& topic, std::string_view bytes);
models::OccupancyGrid decode_grid(const BagTopic& topic, std::string_view bytes);
ImageMessage decode_image(const BagTopic& topic, std::string_view bytes);
CameraInfoMessage decode_camera_info(const BagTopic& topic, std::string_view bytes);

/// Seen from above.
Pose planar(const Pose3& pose);

}  // namespace driftlab::io
