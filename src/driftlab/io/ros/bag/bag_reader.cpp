#include "driftlab/io/ros/bag/bag_reader.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/ros/bag/container.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

enum class BagFormat { kNone, kRos1, kOldRos1, kMcap, kSqlite };

BagFormat format_of(const InputFile& file) {
  std::string head = file.read(0, 16);
  if (const Codec codec = codec_of(head); codec != Codec::kNone) {
    try {
      const auto packed = stream_of(file);
      head = decompressed(codec, *packed)->take(16);
    } catch (const DamagedData&) {
      return BagFormat::kNone;
    }
  }
  if (head.starts_with(kRos1Magic)) return BagFormat::kRos1;
  if (head.starts_with("#ROSBAG V") || head.starts_with("#ROSRECORD V")) return BagFormat::kOldRos1;
  if (head.starts_with(kMcapMagic)) return BagFormat::kMcap;
  return head.starts_with("SQLite format 3") ? BagFormat::kSqlite : BagFormat::kNone;
}

std::unique_ptr<BagContainer> open_container(const std::shared_ptr<const InputFile>& file,
                                             const std::shared_ptr<const InputFile>& journal, TopicTable& topics) {
  switch (format_of(*file)) {
    case BagFormat::kRos1: return open_ros1_bag(*file, topics);
    case BagFormat::kMcap: return open_mcap(*file, topics);
    case BagFormat::kSqlite: return open_sqlite_bag(file, journal, topics);
    case BagFormat::kOldRos1:
      throw InputError(file->name(), "it is a bag of another version than 2.0", "Convert it with rosbag fix");
    default: throw InputError(file->name(), "it is not a ROS bag", "Load a .bag, .mcap or .db3 file");
  }
}

/// rosbag2 can compress each message by itself. No CDR message starts as zstd's data does. One that does not unpack
/// is left empty, and so cannot be decoded.
void unpack_message(std::string& bytes) {
  if (codec_of(bytes) != Codec::kZstd) return;
  const MemoryFile packed("", std::exchange(bytes, ""));
  try {
    const auto source = stream_of(packed);
    bytes = read_all(*decompressed(Codec::kZstd, *source), ByteStream::kLongestRun).value_or("");
  } catch (const DamagedData&) {
    bytes.clear();
  }
}

}  // namespace

bool is_bag(const InputFile& file) {
  return format_of(file) != BagFormat::kNone;
}

bool is_bag_journal(const InputFile& file) {
  return file.name().ends_with(".db3-wal") || file.name().ends_with(".db3-shm");
}

std::string plain_name(std::string_view name) {
  std::string plain(name.substr(0, 200));
  std::replace_if(
      plain.begin(), plain.end(), [](unsigned char letter) { return letter < ' ' || letter > '~'; }, '?');
  return plain;
}

BagReader::BagReader(const InputFiles& files, std::function<bool(const BagTopic&)> wanted)
    : topics_(std::make_unique<TopicTable>(std::move(wanted))) {
  for (const auto& file : files) {
    if (is_bag_journal(*file)) continue;
    const auto journal = std::find_if(files.begin(), files.end(),
                                      [&](const auto& each) { return each->name() == file->name() + "-wal"; });
    parts_.push_back({file, journal == files.end() ? nullptr : *journal});
  }
}

BagReader::~BagReader() = default;

std::vector<BagMessage> BagReader::read_more() {
  std::vector<BagMessage> messages;
  if (finished()) return messages;
  Part& part = parts_[part_];
  std::optional<std::string> ending;
  try {
    if (!container_) container_ = open_container(part.file, part.journal, *topics_);
    if (!container_->read_more(messages)) ending = "";
  } catch (const DamagedData& damage) {
    ending = damage.what();
  }
  for (BagMessage& message : messages) {
    BagTopic& topic = topics_->all[message.topic];
    ++topic.messages;
    if (part.span.empty()) part.span.resize(2, message.recorded);
    part.span = {std::min(part.span[0], message.recorded), std::max(part.span[1], message.recorded)};
    if (topic.encoding == BagTopic::Encoding::kCdr) unpack_message(message.bytes);
  }
  std::erase_if(messages, [&](const BagMessage& message) { return !topics_->all[message.topic].wanted; });
  if (ending) end_part(*ending);
  return messages;
}

void BagReader::end_part(const std::string& damage) {
  const Part& part = parts_[part_++];
  if (container_ && container_->damaged_chunks > 0) {
    warnings_.push_back(fmt::format("{}: {} of messages could not be unpacked or failed the checksum, and went unread.",
                                    part.file->name(), counted(container_->damaged_chunks, "chunk")));
  }
  if (!damage.empty() && part.span.empty()) {
    warnings_.push_back(fmt::format("{}: {}, and no message could be read.", part.file->name(), damage));
  } else if (!damage.empty()) {
    warnings_.push_back(fmt::format("{}: {}. The messages before byte {} were read, which span {:.1f} s.",
                                    part.file->name(), damage, container_->position(), part.span[1] - part.span[0]));
  }
  container_.reset();
}

std::uint64_t BagReader::bytes_read() const {
  std::uint64_t bytes = container_ ? std::min(container_->position(), parts_[part_].file->size()) : 0;
  for (std::size_t i = 0; i < part_; ++i) bytes += parts_[i].file->size();
  return bytes;
}

std::uint64_t BagReader::size() const {
  std::uint64_t bytes = 0;
  for (const Part& part : parts_) bytes += part.file->size();
  return bytes;
}

const std::vector<BagTopic>& BagReader::topics() const {
  return topics_->all;
}

void BagReader::require_one_recording() const {
  constexpr double kLongestPause = 10;
  std::vector<Part> parts = parts_;
  std::erase_if(parts, [](const Part& part) { return part.span.empty(); });
  std::stable_sort(parts.begin(), parts.end(), [](const Part& a, const Part& b) { return a.span[0] < b.span[0]; });
  for (std::size_t i = 1; i < parts.size(); ++i) {
    if (const double pause = parts[i].span[0] - parts[i - 1].span[1]; pause > kLongestPause) {
      throw InputError(parts[i].file->name(),
                       fmt::format("it starts {:.0f} s after {} ends, so it is another recording or a part is missing",
                                   pause, parts[i - 1].file->name()),
                       "Load one recording at a time, with all its parts");
    }
    parts[i].span[1] = std::max(parts[i].span[1], parts[i - 1].span[1]);
  }
}

}  // namespace driftlab::io
