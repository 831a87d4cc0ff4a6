#include "driftlab/io/ros/bag/mcap_writer.hpp"

#include <zlib.h>

#include <span>

#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/ros/bag/container.hpp"
#include "driftlab/io/ros/bag/mcap_records.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMessagesInChunk = 2000;

/// What `ros2 bag play` needs in order to offer a topic to nodes that start later.
constexpr const char* kLatchedProfile =
    "- history: 1\n  depth: 1\n  reliability: 1\n  durability: 1\n  deadline:\n    sec: 0\n    nsec: 0\n  lifespan:\n"
    "    sec: 0\n    nsec: 0\n  liveliness: 1\n  liveliness_lease_duration:\n    sec: 0\n    nsec: 0\n"
    "  avoid_ros_namespace_conventions: false";

std::string u16(std::size_t value) {
  return bytes_of(static_cast<std::uint16_t>(value));
}
std::string u32(std::size_t value) {
  return bytes_of(static_cast<std::uint32_t>(value));
}
std::string u64(std::uint64_t value) {
  return bytes_of(value);
}
/// A string, a list or a map.
std::string sized(const std::string& bytes) {
  return u32(bytes.size()) + bytes;
}
std::string mcap_record(McapRecord kind, const std::string& fields) {
  return static_cast<char>(kind) + u64(fields.size()) + fields;
}

/// Adds the chunk and its indexes to the file, and gives its entry in the summary.
std::string add_chunk(std::span<const McapMessage> messages, std::string& file) {
  std::string records;
  std::map<std::uint16_t, std::string> indexes;
  for (const auto& [channel, time, cdr] : messages) {
    indexes[channel] += u64(time) + u64(records.size());
    records += mcap_record(McapRecord::kMessage, (u16(channel + 1) + u32(0) + u64(time) + u64(time)).append(cdr));
  }
  const std::string times = u64(messages.front().nanoseconds) + u64(messages.back().nanoseconds);
  const std::string size = u64(records.size());
  const std::size_t checksum = crc32(0, reinterpret_cast<const Bytef*>(records.data()), records.size());
  const std::size_t start = file.size();
  file += mcap_record(McapRecord::kChunk, times + size + u32(checksum) + sized("") + size + records);
  const std::size_t end = file.size();
  std::string offsets;
  for (const auto& [channel, entries] : indexes) {
    offsets += u16(channel + 1) + u64(file.size());
    file += mcap_record(McapRecord::kMessageIndex, u16(channel + 1) + sized(entries));
  }
  return mcap_record(McapRecord::kChunkIndex, times + u64(start) + u64(end - start) + sized(offsets) +
                                                  u64(file.size() - end) + sized("") + size + size);
}

}  // namespace

std::string to_mcap(const std::vector<McapChannel>& channels, const std::vector<McapMessage>& messages) {
  std::string schemas;
  std::string declarations;
  std::string counts;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const auto& [topic, type, definition, latched] = channels[i];
    schemas += mcap_record(McapRecord::kSchema, u16(i + 1) + sized(type) + sized("ros2msg") + sized(definition));
    declarations += mcap_record(McapRecord::kChannel,
                                u16(i + 1) + u16(i + 1) + sized(topic) + sized("cdr") +
                                    sized(sized("offered_qos_profiles") + sized(latched ? kLatchedProfile : "")));
    const auto on_it = [&](const McapMessage& message) { return message.channel == i; };
    counts += u16(i + 1) + u64(std::count_if(messages.begin(), messages.end(), on_it));
  }
  std::string summary = schemas + declarations;
  std::string file =
      std::string(kMcapMagic) + mcap_record(McapRecord::kHeader, sized("ros2") + sized("driftlab")) + summary;
  std::size_t chunks = 0;
  for (std::size_t first = 0; first < messages.size(); first += kMessagesInChunk, ++chunks)
    summary += add_chunk({&messages[first], std::min(kMessagesInChunk, messages.size() - first)}, file);
  const std::string times =
      messages.empty() ? u64(0) + u64(0) : u64(messages.front().nanoseconds) + u64(messages.back().nanoseconds);
  summary += mcap_record(McapRecord::kStatistics, u64(messages.size()) + u16(channels.size()) + u32(channels.size()) +
                                                      u32(0) + u32(0) + u32(chunks) + times + sized(counts));
  file += mcap_record(McapRecord::kDataEnd, u32(0));
  const std::string footer = mcap_record(McapRecord::kFooter, u64(file.size()) + u64(0) + u32(0));
  return file + summary + footer + std::string(kMcapMagic);
}

}  // namespace driftlab::io
