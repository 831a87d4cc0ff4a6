// ROS 1's bag format 2.0. A record is a header of name=value fields, and data; each has its length before it.

#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/ros/bag/container.hpp"

namespace driftlab::io {
namespace {

class Ros1Fields {
 public:
  explicit Ros1Fields(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] std::optional<std::string_view> find(std::string_view name) const {
    for (std::string_view rest = bytes_; rest.size() >= 4;) {
      const std::string_view field = rest.substr(4, little_endian<std::uint32_t>(rest, 0));
      if (field.starts_with(name) && field.substr(name.size()).starts_with('=')) return field.substr(name.size() + 1);
      rest.remove_prefix(4 + field.size());
    }
    return std::nullopt;
  }
  [[nodiscard]] std::string_view text(std::string_view name) const {
    if (const auto value = find(name)) return *value;
    throw DamagedData("a record lacks its field " + std::string(name));
  }
  [[nodiscard]] std::uint32_t number(std::string_view name, std::size_t offset = 0) const {
    return little_endian<std::uint32_t>(text(name), offset);
  }

 private:
  std::string bytes_;
};

class Ros1Bag : public RecordContainer {
 public:
  using RecordContainer::RecordContainer;

  bool read_more(std::vector<BagMessage>& messages) override {
    if (stream().position() == 0) stream().skip(kRos1Magic.size());
    if (!stream().at_end()) {
      read_record(stream(), messages);
      return true;
    }
    if (index_at_ == 0 || stream().position() < index_at_) throw DamagedData("it was not closed, or is cut short");
    return false;
  }

 private:
  enum Operation : char { kMessage = 2, kBagHeader = 3, kChunk = 5, kConnection = 7 };

  static std::uint32_t length(ByteStream& from) { return little_endian<std::uint32_t>(from.take(4), 0); }

  void read_record(ByteStream& from, std::vector<BagMessage>& messages) override {
    const Ros1Fields header(from.take(length(from)));
    const std::uint32_t size = length(from);
    const char operation = little_endian<char>(header.text("op"), 0);
    if (operation == kMessage) {
      read_message(from, header.number("conn"), header.number("time") + 1e-9 * header.number("time", 4), size,
                   messages);
    } else if (operation == kConnection) {
      const Ros1Fields connection(from.take(size));
      declare(header.number("conn"), header.text("topic"), connection.text("type"), BagTopic::Encoding::kRos1);
    } else if (operation == kChunk && &from == &stream()) {
      // A chunk's lengths are filled in when it is closed.
      const bool open = size == 0 && index_at_ == 0;
      read_chunk({codec_named(header.text("compression")), open ? UINT64_MAX : size, header.number("size")}, messages);
    } else {
      if (operation == kBagHeader) read_bag_header(header);
      from.skip(size);
    }
  }

  void read_bag_header(const Ros1Fields& header) {
    index_at_ = little_endian<std::uint64_t>(header.text("index_pos"), 0);
    if (header.find("encryptor").value_or("NoEncryptor").find("NoEncryptor") == std::string_view::npos)
      throw DamagedData("it is encrypted");
  }

  static Codec codec_named(std::string_view name) {
    if (name == "none") return Codec::kNone;
    if (name == "bz2") return Codec::kBzip2;
    if (name == "lz4") return Codec::kLz4;
    throw DamagedData("a chunk has the unknown compression " + plain_name(name));
  }

  std::uint64_t index_at_ = 0;
};

}  // namespace

std::unique_ptr<BagContainer> open_ros1_bag(const InputFile& file, TopicTable& topics) {
  return std::make_unique<Ros1Bag>(file, topics);
}

}  // namespace driftlab::io
