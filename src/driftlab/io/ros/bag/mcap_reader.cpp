// MCAP, version 0. Only its data section is read: the summary after that repeats it.

#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/ros/bag/container.hpp"
#include "driftlab/io/ros/bag/mcap_records.hpp"

namespace driftlab::io {
namespace {

class McapFields {
 public:
  explicit McapFields(ByteStream& from) : from_(&from) {}

  template <class Number>
  Number number() {
    return little_endian<Number>(from_->take(sizeof(Number)), 0);
  }
  std::string text() { return std::string(from_->take(number<std::uint32_t>())); }

 private:
  ByteStream* from_;
};

class McapFile : public RecordContainer {
 public:
  using RecordContainer::RecordContainer;

  bool read_more(std::vector<BagMessage>& messages) override {
    if (stream().position() == 0) stream().skip(kMcapMagic.size());
    read_record(stream(), messages);
    return !ended_;
  }

 private:
  void read_record(ByteStream& from, std::vector<BagMessage>& messages) override {
    McapFields fields(from);
    const auto kind = static_cast<McapRecord>(fields.number<std::uint8_t>());
    const auto length = fields.number<std::uint64_t>();
    const std::uint64_t start = from.position();
    const auto left = [&] {
      if (from.position() - start > length) throw DamagedData("a record is longer than it says");
      return length - (from.position() - start);
    };
    const bool outermost = &from == &stream();
    if (kind == McapRecord{}) throw DamagedData("a record is of no kind");
    if (kind == McapRecord::kSchema) {
      const auto id = fields.number<std::uint16_t>();
      schemas_[id] = plain_name(fields.text());
    } else if (kind == McapRecord::kChannel) {
      read_channel(fields);
    } else if (kind == McapRecord::kMessage) {
      const auto channel = fields.number<std::uint16_t>();
      from.skip(4);
      const double recorded = 1e-9 * static_cast<double>(fields.number<std::uint64_t>());
      from.skip(8);
      read_message(from, channel, recorded, left(), messages);
    } else if (kind == McapRecord::kChunk && outermost) {
      from.skip(16);
      Chunk chunk{.unpacked = fields.number<std::uint64_t>(), .checksum = fields.number<std::uint32_t>()};
      chunk.codec = codec_named(fields.text());
      chunk.length = fields.number<std::uint64_t>();
      read_chunk(chunk, messages);
    } else if (outermost) {
      ended_ = kind == McapRecord::kDataEnd || kind == McapRecord::kFooter;
    }
    // Later versions may add fields.
    from.skip(left());
  }

  void read_channel(McapFields& fields) {
    const auto id = fields.number<std::uint16_t>();
    const auto schema = fields.number<std::uint16_t>();
    const std::string topic = fields.text();
    const std::string encoding = fields.text();
    using Encoding = BagTopic::Encoding;
    declare(id, topic, schemas_.contains(schema) ? schemas_[schema] : "unknown",
            encoding == "cdr"    ? Encoding::kCdr
            : encoding == "ros1" ? Encoding::kRos1
                                 : Encoding::kOther);
  }

  static Codec codec_named(const std::string& name) {
    if (name.empty()) return Codec::kNone;
    if (name == "zstd") return Codec::kZstd;
    if (name == "lz4") return Codec::kLz4;
    throw DamagedData("a chunk has the unknown compression " + plain_name(name));
  }

  std::map<std::uint16_t, std::string> schemas_;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<BagContainer> open_mcap(const InputFile& file, TopicTable& topics) {
  return std::make_unique<McapFile>(file, topics);
}

}  // namespace driftlab::io
