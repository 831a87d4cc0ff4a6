#pragma once

// Small bags, written byte by byte from the formats' descriptions.

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "driftlab/core/geometry.hpp"
#include "driftlab/io/files/bytes.hpp"

namespace driftlab::testing {

inline std::string word(std::size_t value) {
  return io::bytes_of(static_cast<std::uint32_t>(value));
}

inline std::string counted_bytes(const std::string& bytes) {
  return word(bytes.size()) + bytes;
}

template <class Number>
std::string numbers(const std::vector<Number>& values) {
  std::string bytes;
  for (const Number value : values) bytes += io::bytes_of(value);
  return bytes;
}

/// ROS 1's bag, with a chunk for every few messages and with no index.
class BagMaker {
 public:
  static std::string time(double seconds) {
    return word(static_cast<std::size_t>(seconds)) + word(static_cast<std::size_t>(1e9 * std::fmod(seconds, 1)));
  }
  static std::string header(double stamp, const std::string& frame) {
    return word(0) + time(stamp) + counted_bytes(frame);
  }
  static std::string pose(const Pose& pose, bool upside_down = false) {
    const double sine = std::sin(pose.heading.radians() / 2);
    const double cosine = std::cos(pose.heading.radians() / 2);
    return numbers<double>({pose.position.x, pose.position.y, 0}) +
           (upside_down ? numbers<double>({cosine, sine, 0, 0}) : numbers<double>({0, 0, sine, cosine}));
  }

  void add(const std::string& topic, const std::string& type, double recorded, const std::string& bytes) {
    const auto [known, added] = connections_.emplace(topic, connections_.size());
    const std::string connection = counted_bytes("conn=" + word(known->second));
    if (count_++ % 4 == 0) chunks_.emplace_back();
    if (added) chunks_.back() += record(7, connection + counted_bytes("topic=" + topic), counted_bytes("type=" + type));
    chunks_.back() += record(2, connection + counted_bytes("time=" + time(recorded)), bytes);
  }

  /// From -1.5 rad to 1.5, and valid from 0.1 m to 10.
  void scan(const std::string& topic, double stamp, const std::vector<float>& ranges = {1, 2, 3, 2}) {
    add(topic, "sensor_msgs/LaserScan", stamp,
        header(stamp, "/laser") +
            numbers<float>({-1.5, 1.5, 3 / static_cast<float>(ranges.size() - 1), 0, 0, 0.1F, 10}) +
            word(ranges.size()) + numbers(ranges) + word(0));
  }
  void odometry(const std::string& topic, double stamp, const Pose& at, const std::string& frame = "odom") {
    add(topic, "nav_msgs/Odometry", stamp, header(stamp, frame) + counted_bytes("base_link") + pose(at));
  }
  void link(const std::string& topic, double stamp, const std::string& parent, const std::string& child, const Pose& at,
            bool upside_down = false) {
    add(topic, "tf2_msgs/TFMessage", stamp,
        word(1) + header(stamp, parent) + counted_bytes(child) + pose(at, upside_down));
  }
  void imu(double stamp, double recorded, double turn_rate, double gravity) {
    const std::string covariance(72, '\0');
    add("/imu", "sensor_msgs/Imu", recorded,
        header(stamp, "imu") + numbers<double>({0, 0, 0, 0}) + covariance + numbers<double>({0, 0, turn_rate}) +
            covariance + numbers<double>({0, 0, gravity}) + covariance);
  }
  void grid(double stamp, std::size_t width, const std::string& cells) {
    add("/map", "nav_msgs/OccupancyGrid", stamp,
        header(stamp, "map") + time(0) + io::bytes_of(0.05F) + word(width) + word(cells.size() / width) +
            pose({{1, 2}}) + counted_bytes(cells));
  }

  [[nodiscard]] std::string file() const {
    std::string body;
    for (const std::string& chunk : chunks_)
      body += record(5, counted_bytes("compression=none") + counted_bytes("size=" + word(chunk.size())), chunk);
    const auto head = [](std::uint64_t end) {
      return "#ROSBAG V2.0\n" + record(3, counted_bytes("index_pos=" + io::bytes_of(end)), "");
    };
    return head(head(0).size() + body.size()) + body;
  }

 private:
  static std::string record(char operation, const std::string& fields, const std::string& data) {
    return counted_bytes(counted_bytes(std::string("op=") + operation) + fields) + counted_bytes(data);
  }

  std::map<std::string, std::size_t> connections_;
  std::vector<std::string> chunks_;
  std::size_t count_ = 0;
};

/// A leaf of an SQLite table, in a page of 512 bytes whose first `offset` are left out. A row is under 128 bytes long.
/// A cell of one byte is a number, and any other is a text.
inline std::string sqlite_page(const std::vector<std::vector<std::string>>& rows, std::size_t offset = 0) {
  const auto pair = [](std::size_t value) {
    return std::string{static_cast<char>(value >> 8U), static_cast<char>(value)};
  };
  std::string cells;
  std::string pointers;
  for (const auto& row : rows) {
    std::string types(1, '\0');
    std::string values;
    for (const std::string& value : row) {
      const std::size_t type = value.size() == 1 ? 1 : 13 + 2 * value.size();
      if (type > 127) types += static_cast<char>(128 + type / 128);
      types += static_cast<char>(type % 128);
      values += value;
    }
    types[0] = static_cast<char>(types.size());
    types += values;
    cells.insert(0, std::string{static_cast<char>(types.size()), static_cast<char>(1 + pointers.size() / 2)} + types);
    pointers += pair(512 - cells.size());
  }
  std::string page = "\x0d" + pair(0) + pair(rows.size()) + pair(512 - cells.size()) + '\0' + pointers;
  page.resize(512 - offset - cells.size());
  return page + cells;
}

/// rosbag2's tables, with one topic whose messages are recorded a nanosecond apart.
inline std::string sqlite_bag(const std::string& topic, const std::string& type,
                              const std::vector<std::string>& messages) {
  using namespace std::string_literals;
  std::string head = "SQLite format 3\0\2\0\1\1\0\x40\x20\x20"s;
  head.resize(100);
  head[47] = 4;  // the schema's format
  head[59] = 1;  // UTF-8
  std::vector<std::vector<std::string>> rows(messages.size());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = {"\1", {static_cast<char>(i)}, messages[i]};
  return head +
         sqlite_page({{"table", "topics", "topics", "\2", "CREATE TABLE topics(id,name,type,serialization_format)"},
                      {"table", "messages", "messages", "\3", "CREATE TABLE messages(topic_id,timestamp,data)"}},
                     100) +
         sqlite_page({{"\1", topic, type, "cdr"}}) + sqlite_page(rows);
}

/// A LaserScan in little-endian CDR.
inline std::string cdr_scan(std::size_t second, const std::vector<float>& ranges) {
  return word(0x100) + word(second) + word(0) + counted_bytes(std::string("laser") + '\0') + std::string(2, '\0') +
         numbers<float>({-1, 1, 1, 0, 0, 0.1F, 10}) + word(ranges.size()) + numbers(ranges) + word(0);
}

}  // namespace driftlab::testing
