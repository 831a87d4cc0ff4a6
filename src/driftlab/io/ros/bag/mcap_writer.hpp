#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace driftlab::io {

struct McapChannel {
  std::string topic;
  std::string type;        ///< such as sensor_msgs/msg/LaserScan
  std::string definition;  ///< in ROS 2's .msg form, with the types that it uses
  bool latched = false;
};

struct McapMessage {
  std::uint16_t channel = 0;  ///< an index into the channels
  std::uint64_t nanoseconds = 0;
  std::string cdr;
};

/// A ROS 2 recording, with chunks, indexes and a summary, and without compression. The messages are in order of time.
std::string to_mcap(const std::vector<McapChannel>& channels, const std::vector<McapMessage>& messages);

}  // namespace driftlab::io
