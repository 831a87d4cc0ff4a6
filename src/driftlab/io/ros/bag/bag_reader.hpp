#pragma once

// ROS's recordings as a stream of messages: ROS 1's .bag, and ROS 2's .mcap and .db3. No index is needed, so a file
// that was never closed reads like any other.

#include <functional>

#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

struct BagTopic {
  enum class Encoding { kRos1, kCdr, kOther };

  std::string name;
  std::string type;  ///< in ROS 1's form, such as sensor_msgs/LaserScan
  Encoding encoding = Encoding::kOther;
  std::size_t messages = 0;  ///< so far
  bool wanted = false;
};

struct BagMessage {
  std::size_t topic = 0;
  double recorded = 0;  ///< s, by the recorder's clock
  std::string bytes;    ///< empty if the topic is not wanted
};

/// By its content. It may be compressed as a whole.
bool is_bag(const InputFile& file);
/// The log and the index that SQLite leaves beside a database that was not closed.
bool is_bag_journal(const InputFile& file);

/// A topic's or a frame's name, fit to be shown: short, on one line, and in ASCII.
std::string plain_name(std::string_view name);

class BagContainer;
class TopicTable;

class BagReader {
 public:
  /// The parts of one recording, in order, and their journals. Only the topics that are `wanted` are unpacked.
  BagReader(const InputFiles& files, std::function<bool(const BagTopic&)> wanted);
  BagReader(const BagReader&) = delete;
  BagReader& operator=(const BagReader&) = delete;
  ~BagReader();

  /// The next few messages of the wanted topics, in the files' order. Damage ends a file, with a warning. Throws
  /// InputError for a file that cannot be read at all.
  std::vector<BagMessage> read_more();
  [[nodiscard]] bool finished() const { return part_ == parts_.size(); }
  [[nodiscard]] std::uint64_t bytes_read() const;
  [[nodiscard]] std::uint64_t size() const;

  [[nodiscard]] const std::vector<BagTopic>& topics() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// Throws InputError if the recorder was off between two of the files.
  void require_one_recording() const;

 private:
  struct Part {
    std::shared_ptr<const InputFile> file;
    std::shared_ptr<const InputFile> journal;
    std::vector<double> span;  ///< the earliest and the latest time, once it has a message
  };

  void end_part(const std::string& damage);

  std::vector<Part> parts_;
  std::size_t part_ = 0;
  std::unique_ptr<TopicTable> topics_;
  std::unique_ptr<BagContainer> container_;
  std::vector<std::string> warnings_;
};

}  // namespace driftlab::io
