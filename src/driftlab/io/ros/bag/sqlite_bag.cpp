// rosbag2's SQLite files: a table of topics, and one of messages.

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/ros/bag/container.hpp"
#include "driftlab/io/ros/bag/sqlite_database.hpp"

namespace driftlab::io {
namespace {

/// A file that is held in memory as blocks, so that it never needs twice its size while it grows.
class BlockFile : public InputFile {
 public:
  static constexpr std::size_t kBlockBytes = 1U << 20U;

  BlockFile(std::string name, std::vector<std::string> blocks, std::uint64_t size)
      : InputFile(std::move(name), size), blocks_(std::move(blocks)) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    std::string bytes;
    for (; bytes.size() < count && offset + bytes.size() < size();) {
      const std::uint64_t at = offset + bytes.size();
      bytes.append(blocks_[at / kBlockBytes], at % kBlockBytes, count - bytes.size());
    }
    return bytes;
  }

 private:
  std::vector<std::string> blocks_;
};

/// SQLite reads pages in any order, so a database that is compressed as a whole has to be unpacked first.
std::shared_ptr<const InputFile> unpacked_database(std::shared_ptr<const InputFile> file) {
  constexpr std::uint64_t kLargestDatabase = sizeof(void*) < 8 ? 400'000'000 : 2'000'000'000;
  const Codec codec = codec_of(file->read(0, 16));
  if (codec == Codec::kNone) return file;
  const auto packed = stream_of(*file);
  const auto plain = decompressed(codec, *packed);
  std::vector<std::string> blocks;
  while (!plain->at_end()) {
    if (plain->position() % BlockFile::kBlockBytes == 0) blocks.emplace_back().reserve(BlockFile::kBlockBytes);
    blocks.back() += plain->take_some(BlockFile::kBlockBytes - blocks.back().size());
    if (plain->position() > kLargestDatabase)
      throw InputError(file->name(), fmt::format("it unpacks to over {} MB", kLargestDatabase / 1'000'000),
                       "Unpack it with unzstd, and load the .db3 file");
  }
  return std::make_shared<BlockFile>(file->name(), std::move(blocks), plain->position());
}

class SqliteBag : public BagContainer {
 public:
  SqliteBag(std::shared_ptr<const InputFile> file, std::shared_ptr<const InputFile> journal, TopicTable& topics)
      : rows_left_((file->size() + (journal ? journal->size() : 0)) / 4),
        database_(std::move(file), std::move(journal)) {
    std::string wanted = "NULL";
    database_.query("SELECT id, name, type, serialization_format FROM topics");
    while (next_row()) {
      const bool cdr = database_.bytes(3) == "cdr";
      const std::size_t topic = topics.add(database_.bytes(1), database_.bytes(2),
                                           cdr ? BagTopic::Encoding::kCdr : BagTopic::Encoding::kOther);
      topics_[database_.integer(0)] = topic;
      if (topics.all[topic].wanted) wanted += fmt::format(",{}", database_.integer(0));
    }
    // The pages of the other messages are then never read.
    database_.query("SELECT topic_id, timestamp, CASE WHEN topic_id IN (" + wanted + ") THEN data END FROM messages");
  }

  bool read_more(std::vector<BagMessage>& messages) override {
    for (int row = 0; row < 50; ++row) {
      if (!next_row()) return false;
      const auto topic = topics_.find(database_.integer(0));
      if (topic == topics_.end()) throw DamagedData("a message has no topic");
      messages.push_back(
          {topic->second, 1e-9 * static_cast<double>(database_.integer(1)), std::string(database_.bytes(2))});
    }
    return true;
  }

  [[nodiscard]] std::uint64_t position() const override { return database_.reach(); }

 private:
  /// In a damaged table the same pages can come round again and again.
  bool next_row() {
    if (rows_left_-- == 0) throw DamagedData("it is damaged");
    return database_.next_row();
  }

  std::uint64_t rows_left_;
  SqliteDatabase database_;
  std::map<std::int64_t, std::size_t> topics_;
};

}  // namespace

std::unique_ptr<BagContainer> open_sqlite_bag(std::shared_ptr<const InputFile> file,
                                              std::shared_ptr<const InputFile> journal, TopicTable& topics) {
  return std::make_unique<SqliteBag>(unpacked_database(std::move(file)), std::move(journal), topics);
}

}  // namespace driftlab::io
