#include "driftlab/io/ros/write_bag.hpp"

#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/ros/bag/mcap_writer.hpp"

namespace driftlab::io {
namespace {

std::uint64_t nanoseconds_of(double time) {
  return static_cast<std::uint64_t>(std::llround(1e9 * time));
}

/// Little-endian CDR.
class CdrWriter {
 public:
  template <class Number>
  CdrWriter& number(Number value) {
    body_.append((sizeof value - body_.size() % sizeof value) % sizeof value, '\0');
    body_ += bytes_of(value);
    return *this;
  }
  CdrWriter& count(std::uint64_t value) { return number(static_cast<std::uint32_t>(value)); }
  CdrWriter& text(const std::string& value) {
    count(value.size() + 1);
    body_ += value + '\0';
    return *this;
  }
  CdrWriter& header(double time, const std::string& frame) {
    return count(nanoseconds_of(time) / 1'000'000'000).count(nanoseconds_of(time) % 1'000'000'000).text(frame);
  }
  CdrWriter& doubles(const std::vector<double>& values) {
    for (const double value : values) number(value);
    return *this;
  }
  CdrWriter& pose(const Pose& pose) {
    const double half = pose.heading.radians() / 2;
    return doubles({pose.position.x, pose.position.y, 0, 0, 0, std::sin(half), std::cos(half)});
  }
  [[nodiscard]] std::string bytes() const { return std::string("\0\1\0\0", 4) + body_; }

 private:
  std::string body_;
};

std::string used_type(const char* name, const char* fields) {
  return std::string(80, '=') + "\nMSG: " + name + "\n" + fields;
}

enum TourChannel : std::uint16_t { kStaticTfChannel, kTfChannel, kOdometryChannel, kScanChannel, kTruthChannel };

std::vector<McapChannel> tour_channels() {
  constexpr const char* kXyz = "float64 x\nfloat64 y\nfloat64 z\n";
  const std::string header = used_type("std_msgs/Header", "builtin_interfaces/Time stamp\nstring frame_id\n") +
                             used_type("builtin_interfaces/Time", "int32 sec\nuint32 nanosec\n");
  const std::string vector = used_type("geometry_msgs/Vector3", kXyz);
  const std::string quaternion = used_type("geometry_msgs/Quaternion", kXyz) + "float64 w\n";
  const std::string pose = used_type("geometry_msgs/Pose", "Point position\nQuaternion orientation\n") +
                           used_type("geometry_msgs/Point", kXyz) + quaternion;
  const std::string transforms = "geometry_msgs/TransformStamped[] transforms\n" +
                                 used_type("geometry_msgs/TransformStamped",
                                           "std_msgs/Header header\nstring child_frame_id\nTransform transform\n") +
                                 used_type("geometry_msgs/Transform", "Vector3 translation\nQuaternion rotation\n") +
                                 header + vector + quaternion;
  const std::string odometry =
      "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n"
      "geometry_msgs/TwistWithCovariance twist\n" +
      used_type("geometry_msgs/PoseWithCovariance", "Pose pose\nfloat64[36] covariance\n") +
      used_type("geometry_msgs/TwistWithCovariance", "Twist twist\nfloat64[36] covariance\n") +
      used_type("geometry_msgs/Twist", "Vector3 linear\nVector3 angular\n") + header + pose + vector;
  const std::string scan =
      "std_msgs/Header header\nfloat32 angle_min\nfloat32 angle_max\nfloat32 angle_increment\nfloat32 time_increment\n"
      "float32 scan_time\nfloat32 range_min\nfloat32 range_max\nfloat32[] ranges\nfloat32[] intensities\n" +
      header;
  return {{"/tf_static", "tf2_msgs/msg/TFMessage", transforms, /*latched=*/true},
          {"/tf", "tf2_msgs/msg/TFMessage", transforms},
          {"/odom", "nav_msgs/msg/Odometry", odometry},
          {"/scan", "sensor_msgs/msg/LaserScan", scan},
          {"/ground_truth", "geometry_msgs/msg/PoseStamped",
           "std_msgs/Header header\ngeometry_msgs/Pose pose\n" + header + pose}};
}

std::string scan_bytes(const models::LaserSweep& sweep) {
  CdrWriter cdr;
  cdr.header(sweep.time, "laser");
  const double last_angle = sweep.first_angle + sweep.angle_step * static_cast<double>(sweep.ranges.size() - 1);
  for (const double value : {sweep.first_angle, last_angle, sweep.angle_step, 0.0, 0.0, 0.0, sweep.max_range})
    cdr.number(static_cast<float>(value));
  cdr.count(sweep.ranges.size());
  for (const float range : sweep.ranges) cdr.number(range < static_cast<float>(sweep.max_range) ? range : HUGE_VALF);
  return cdr.count(0).bytes();
}

std::string odometry_bytes(const TimedPose& before, const TimedPose& now) {
  const Pose step = before.pose.inverse() * now.pose;
  const double rate = now.time > before.time ? 1 / (now.time - before.time) : 0;
  const std::vector<double> covariance(36);
  CdrWriter cdr;
  cdr.header(now.time, "odom").text("base_link").pose(now.pose).doubles(covariance);
  cdr.doubles({rate * step.position.x, rate * step.position.y, 0, 0, 0, rate * step.heading.radians()});
  return cdr.doubles(covariance).bytes();
}

}  // namespace

std::string to_laser_bag(const std::vector<models::LaserSweep>& sweeps, const Trajectory& odometry,
                         const Pose& robot_from_laser, const Trajectory& truth) {
  std::vector<McapMessage> messages;
  const auto add = [&](TourChannel channel, double time, std::string cdr) {
    messages.push_back({channel, nanoseconds_of(time), std::move(cdr)});
  };
  const auto link = [](const TimedPose& at, const char* parent, const char* child) {
    return CdrWriter().count(1).header(at.time, parent).text(child).pose(at.pose).bytes();
  };
  for (std::size_t i = 0; i < odometry.size(); ++i) {
    const double time = odometry[i].time;
    if (i == 0) add(kStaticTfChannel, time, link({time, robot_from_laser}, "base_link", "laser"));
    add(kTfChannel, time, link(odometry[i], "odom", "base_link"));
    add(kOdometryChannel, time, odometry_bytes(odometry[i == 0 ? 0 : i - 1], odometry[i]));
  }
  for (const models::LaserSweep& sweep : sweeps) add(kScanChannel, sweep.time, scan_bytes(sweep));
  for (const auto& [time, pose] : truth) add(kTruthChannel, time, CdrWriter().header(time, "map").pose(pose).bytes());
  std::stable_sort(messages.begin(), messages.end(),
                   [](const McapMessage& a, const McapMessage& b) { return a.nanoseconds < b.nanoseconds; });
  std::vector<McapChannel> channels = tour_channels();
  if (truth.empty()) channels.pop_back();
  return to_mcap(channels, messages);
}

}  // namespace driftlab::io
