#pragma once

// What the three formats of bags share. Use them through bag_reader.hpp.

#include <map>

#include "driftlab/io/archive/byte_stream.hpp"
#include "driftlab/io/ros/bag/bag_reader.hpp"

namespace driftlab::io {

inline constexpr std::string_view kRos1Magic = "#ROSBAG V2.0\n";
inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";

/// The topics of all the files of a recording.
class TopicTable {
 public:
  explicit TopicTable(std::function<bool(const BagTopic&)> wanted) : wanted_(std::move(wanted)) {}

  /// Gives its number. Throws DamagedData if there are too many.
  std::size_t add(std::string_view name, std::string_view type, BagTopic::Encoding encoding);

  std::vector<BagTopic> all;

 private:
  std::function<bool(const BagTopic&)> wanted_;
};

class BagContainer {
 public:
  BagContainer() = default;
  BagContainer(const BagContainer&) = delete;
  BagContainer& operator=(const BagContainer&) = delete;
  virtual ~BagContainer() = default;

  /// Adds some messages, and gives false at the end. If it throws DamagedData, those that it has added are whole.
  virtual bool read_more(std::vector<BagMessage>& messages) = 0;
  /// How far into the file it is, in bytes.
  [[nodiscard]] virtual std::uint64_t position() const = 0;

  std::size_t damaged_chunks = 0;
};

/// A format that is a series of records, some of which are chunks of further records.
class RecordContainer : public BagContainer {
 public:
  RecordContainer(const InputFile& file, TopicTable& topics);
  [[nodiscard]] std::uint64_t position() const override { return raw_->position(); }

 protected:
  struct Chunk {
    Codec codec = Codec::kNone;
    std::uint64_t length = 0;    ///< in the file; UINT64_MAX if it was never closed
    std::uint64_t unpacked = 0;  ///< its length then
    std::uint32_t checksum = 0;  ///< 0 if it has none
  };

  /// One that is not inside a chunk may be a chunk.
  virtual void read_record(ByteStream& from, std::vector<BagMessage>& messages) = 0;

  ByteStream& stream() { return *stream_; }
  /// A damaged chunk is left out whole, since its checksum cannot tell which messages are wrong.
  void read_chunk(const Chunk& chunk, std::vector<BagMessage>& messages);
  void declare(std::uint32_t channel, std::string_view name, std::string_view type, BagTopic::Encoding encoding);
  void read_message(ByteStream& from, std::uint32_t channel, double recorded, std::uint64_t length,
                    std::vector<BagMessage>& messages);

 private:
  std::unique_ptr<ByteStream> raw_;
  std::unique_ptr<ByteStream> stream_;
  TopicTable* topics_;
  std::map<std::uint32_t, std::size_t> channels_;
};

/// `file` and `topics` have to outlive these.
std::unique_ptr<BagContainer> open_ros1_bag(const InputFile& file, TopicTable& topics);
std::unique_ptr<BagContainer> open_mcap(const InputFile& file, TopicTable& topics);
/// `journal` may be null.
std::unique_ptr<BagContainer> open_sqlite_bag(std::shared_ptr<const InputFile> file,
                                              std::shared_ptr<const InputFile> journal, TopicTable& topics);

}  // namespace driftlab::io
