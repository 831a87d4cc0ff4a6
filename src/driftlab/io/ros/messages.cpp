#include "driftlab/io/ros/messages.hpp"

#include <fmt/core.h>

#include "driftlab/io/archive/byte_stream.hpp"
#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/files/signature.hpp"
#include "driftlab/io/image/image_file.hpp"

namespace driftlab::io {
namespace {

/// ROS 1 packs the fields one after another. CDR starts with four bytes that name its form, and aligns each number.
class MessageFields {
 public:
  MessageFields(const BagTopic& topic, std::string_view bytes)
      : bytes_(bytes), cdr_(topic.encoding == BagTopic::Encoding::kCdr) {
    if (!cdr_) return;
    const auto form = big_endian<std::uint16_t>(take(4), 0);
    const bool second_version = form == 6 || form == 7;
    if (form > 1 && !second_version) throw DamagedData("it is not plain CDR");
    big_endian_ = form % 2 == 0;
    alignment_ = second_version ? 4 : 8;
    bytes_.remove_prefix(std::exchange(at_, 0));
  }

  std::string_view take(std::size_t count) {
    if (count > bytes_.size() - at_) throw EndOfData();
    return bytes_.substr(std::exchange(at_, at_ + count), count);
  }

  template <class Number>
  Number number() {
    const std::size_t alignment = std::min(sizeof(Number), alignment_);
    take((alignment - at_ % alignment) % alignment);
    const std::string_view raw = take(sizeof(Number));
    return big_endian_ ? big_endian<Number>(raw, 0) : little_endian<Number>(raw, 0);
  }

  /// Of a list whose items take at least `item_bytes` each.
  std::size_t count(std::size_t item_bytes) {
    const auto items = number<std::uint32_t>();
    if (items > (bytes_.size() - at_) / item_bytes) throw EndOfData();
    return items;
  }

  std::string frame() {
    std::string_view name = take(count(1));
    if (name.ends_with('\0')) name.remove_suffix(1);
    return plain_name(name.substr(name.starts_with('/') ? 1 : 0));
  }

  double time() {
    const double seconds = number<std::uint32_t>();
    return seconds + 1e-9 * number<std::uint32_t>();
  }

  MessageHeader header() {
    if (!cdr_) take(4);
    return {time(), frame()};
  }

  template <int kSize>
  Eigen::Matrix<double, kSize, 1> doubles() {
    Eigen::Matrix<double, kSize, 1> values;
    for (int i = 0; i < kSize; ++i) values[i] = number<double>();
    return values;
  }

  std::optional<Pose3> pose() {
    const Vector3d position = doubles<3>();
    const Eigen::Vector4d rotation = doubles<4>();
    if (!(position.norm() < 1e8 && rotation.norm() > 0.1 && rotation.norm() < 10)) return std::nullopt;
    return Pose3{Quaterniond(rotation.normalized()), position};
  }

 private:
  std::string_view bytes_;
  bool cdr_;
  bool big_endian_ = false;
  std::size_t alignment_ = 1;
  std::size_t at_ = 0;
};

/// What each byte of a pixel adds to its brightness, of 256.
std::vector<int> byte_weights(const std::string& encoding, bool big_endian) {
  if (encoding == "mono8" || encoding == "8UC1" || (encoding.starts_with("bayer_") && encoding.ends_with('8')))
    return {256};
  if (encoding == "yuv422" || encoding == "uyvy" || (encoding == "mono16" && !big_endian)) return {0, 256};
  if (encoding == "yuv422_yuy2" || encoding == "yuyv" || encoding == "mono16") return {256, 0};
  if (encoding == "rgb8") return {77, 150, 29};
  if (encoding == "bgr8" || encoding == "8UC3") return {29, 150, 77};
  if (encoding == "rgba8") return {77, 150, 29, 0};
  if (encoding == "bgra8" || encoding == "8UC4") return {29, 150, 77, 0};
  throw DamagedData("its encoding, " + encoding + ", is not that of a grey or colour picture");
}

/// Weights of 1, 2, 1 along both axes give every pixel of a Bayer mosaic the same mix of colours.
void blend_mosaic(std::span<char> levels, std::size_t width) {
  for (const std::size_t step : {std::size_t{1}, width}) {
    const std::vector<unsigned char> before(levels.begin(), levels.end());
    for (std::size_t i = step; i + step < levels.size(); ++i)
      levels[i] = static_cast<char>((before[i - step] + 2 * before[i] + before[i + step] + 2) / 4);
  }
}

}  // namespace

MessageKind kind_of(const BagTopic& topic) {
  constexpr std::array<std::pair<std::string_view, MessageKind>, 12> kKinds{
      {{"sensor_msgs/LaserScan", MessageKind::kScan},
       {"nav_msgs/Odometry", MessageKind::kOdometry},
       {"geometry_msgs/PoseStamped", MessageKind::kPose},
       {"geometry_msgs/PoseWithCovarianceStamped", MessageKind::kPose},
       {"geometry_msgs/TransformStamped", MessageKind::kTransform},
       {"tf2_msgs/TFMessage", MessageKind::kTransforms},
       {"tf/tfMessage", MessageKind::kTransforms},
       {"sensor_msgs/Imu", MessageKind::kImu},
       {"nav_msgs/OccupancyGrid", MessageKind::kGrid},
       {"sensor_msgs/Image", MessageKind::kImage},
       {"sensor_msgs/CompressedImage", MessageKind::kImage},
       {"sensor_msgs/CameraInfo", MessageKind::kCameraInfo}}};
  for (const auto& [type, kind] : kKinds) {
    if (type == topic.type) return kind;
  }
  return MessageKind::kOther;
}

ScanMessage decode_scan(const BagTopic& topic, std::string_view bytes) {
  constexpr std::size_t kMostRanges = 20000;
  constexpr float kLongestRange = 1000;
  MessageFields fields(topic, bytes);
  ScanMessage message{fields.header()};
  std::array<float, 7> values{};
  for (float& value : values) value = fields.number<float>();
  const auto [first, last, step, beam_time, scan_time, least, most] = values;
  models::LaserSweep& sweep = message.sweep;
  const std::size_t count = fields.count(4);
  if (count < 2 || count > kMostRanges) throw DamagedData("it has too few or too many ranges");
  sweep.time = message.header.stamp;
  sweep.first_angle = first;
  sweep.angle_step = step != 0 ? step : (last - first) / static_cast<float>(count - 1);
  if (!(std::abs(first) < 7 && std::abs(sweep.angle_step) * static_cast<double>(count - 1) < 7 &&
        std::abs(sweep.angle_step) > 1e-6))
    throw DamagedData("its angles are not in radians");
  const float limit = most > 0 && most < kLongestRange ? most : kLongestRange;
  sweep.max_range = limit;
  sweep.ranges.resize(count);
  for (float& range : sweep.ranges) {
    const auto measured = fields.number<float>();
    range = measured > 0 && !(measured <= least) ? std::min(measured, limit) : 0;
  }
  return message;
}

std::vector<PoseMessage> decode_poses(const BagTopic& topic, std::string_view bytes) {
  MessageFields fields(topic, bytes);
  const MessageKind kind = kind_of(topic);
  std::vector<PoseMessage> messages;
  for (std::size_t left = kind == MessageKind::kTransforms ? fields.count(64) : 1; left > 0; --left) {
    MessageHeader header = fields.header();
    std::string child = kind == MessageKind::kPose ? "" : fields.frame();
    if (const auto pose = fields.pose()) messages.push_back({std::move(header), std::move(child), *pose});
  }
  return messages;
}

ImuMessage decode_imu(const BagTopic& topic, std::string_view bytes) {
  MessageFields fields(topic, bytes);
  ImuMessage message{fields.header()};
  // A covariance that starts with -1 marks a part that the sensor lacks.
  const auto present = [&] { return fields.doubles<9>()[0] != -1; };
  const Eigen::Vector4d orientation = fields.doubles<4>();
  if (present() && std::abs(orientation.norm() - 1) < 0.05) message.orientation = orientation.normalized();
  message.sample.time = message.header.stamp;
  message.sample.gyro = fields.doubles<3>();
  message.has_gyro = present();
  if (!message.has_gyro) message.sample.gyro.setZero();
  message.sample.accel = fields.doubles<3>();
  if (!(message.sample.gyro.norm() < 1e6 && message.sample.accel.norm() < 1e6)) throw DamagedData("it is not finite");
  return message;
}

models::OccupancyGrid decode_grid(const BagTopic& topic, std::string_view bytes) {
  MessageFields fields(topic, bytes);
  fields.header();
  fields.time();
  models::OccupancyGrid grid;
  // The resolution is in single precision, which makes 0.05 a little more.
  grid.resolution = std::round(1e7 * fields.number<float>()) / 1e7;
  const std::uint64_t width = fields.number<std::uint32_t>();
  const std::uint64_t height = fields.number<std::uint32_t>();
  const auto origin = fields.pose();
  const std::string_view cells = fields.take(fields.count(1));
  if (!(grid.resolution >= 0.001 && grid.resolution <= 10) || cells.empty() || cells.size() != width * height ||
      cells.size() > kMostImagePixels)
    throw DamagedData("its size or resolution cannot be");
  grid.world_from_map = planar(origin.value_or(Pose3{}));
  grid.cells = Raster<models::Cell>(static_cast<int>(width), static_cast<int>(height));
  std::transform(cells.begin(), cells.end(), grid.cells.pixels.begin(), [](unsigned char percent) {
    if (percent > 100) return models::Cell::kUnknown;
    return percent > 65 ? models::Cell::kOccupied : percent < 25 ? models::Cell::kFree : models::Cell::kUnknown;
  });
  return grid;
}

ImageMessage decode_image(const BagTopic& topic, std::string_view bytes) {
  MessageFields fields(topic, bytes);
  ImageMessage message{fields.header()};
  if (topic.type == "sensor_msgs/CompressedImage") {
    const std::string format = fields.frame();
    message.file = fields.take(fields.count(1));
    if (!is_image(signature_of(message.file))) throw DamagedData("its format, " + format + ", is neither JPEG nor PNG");
    return message;
  }
  const std::uint64_t height = fields.number<std::uint32_t>();
  const std::uint64_t width = fields.number<std::uint32_t>();
  const std::string encoding = fields.frame();
  const std::vector<int> weights = byte_weights(encoding, fields.number<std::uint8_t>() != 0);
  const std::uint64_t row_bytes = fields.number<std::uint32_t>();
  const std::string_view data = fields.take(fields.count(1));
  if (width * height == 0 || row_bytes < width * weights.size() || row_bytes * height > data.size())
    throw DamagedData("its size is not that of its data");
  std::string levels(width * height, '\0');
  for (std::size_t y = 0; y < height; ++y) {
    const char* byte = &data[y * row_bytes];
    for (char& level : std::span(&levels[y * width], width)) {
      int sum = 128;
      for (const int weight : weights) sum += weight * static_cast<unsigned char>(*byte++);
      level = static_cast<char>(sum / 256);
    }
  }
  if (encoding.starts_with("bayer_")) blend_mosaic(levels, width);
  message.file = fmt::format("P5\n{} {}\n255\n", width, height) + levels;
  return message;
}

CameraInfoMessage decode_camera_info(const BagTopic& topic, std::string_view bytes) {
  MessageFields fields(topic, bytes);
  CameraInfoMessage message{fields.header()};
  const auto whole = [&] { return static_cast<int>(std::min<std::uint32_t>(fields.number<std::uint32_t>(), 1000000)); };
  message.height = whole();
  message.width = whole();
  message.distortion_model = fields.frame();
  message.distortion.resize(fields.count(8));
  for (double& coefficient : message.distortion) coefficient = fields.number<double>();
  const auto k = fields.doubles<9>();
  fields.doubles<9>();
  const auto p = fields.doubles<12>();
  // It describes the whole sensor, of which the images may be a part, with its pixels joined.
  const std::array binning{std::max(whole(), 1), std::max(whole(), 1)};
  const std::array part{whole(), whole(), whole(), whole()};  // x, y, height and width
  message.height = (part[2] > 0 ? part[2] : message.height) / binning[1];
  message.width = (part[3] > 0 ? part[3] : message.width) / binning[0];
  const auto for_images = [&](double fx, double fy, double cx, double cy) {
    return std::array{fx / binning[0], fy / binning[1], (cx - part[0] + 0.5) / binning[0] - 0.5,
                      (cy - part[1] + 0.5) / binning[1] - 0.5};
  };
  if (k[0] > 0) message.intrinsics = for_images(k[0], k[4], k[2], k[5]);
  if (p[0] > 0) message.rectified = for_images(p[0], p[5], p[2], p[6]);
  return message;
}

Pose planar(const Pose3& pose) {
  const Vector3d ahead = pose.rotation * Vector3d::UnitX();
  return {{pose.position.x(), pose.position.y()}, Vec2{ahead.x(), ahead.y()}.direction()};
}

}  // namespace driftlab::io
