#include "driftlab/io/ros/bag/container.hpp"

namespace driftlab::io {

std::size_t TopicTable::add(std::string_view name, std::string_view type, BagTopic::Encoding encoding) {
  constexpr std::size_t kMostTopics = 10000;
  BagTopic topic{plain_name(name), plain_name(type), encoding};
  if (const std::size_t at = topic.type.find("/msg/"); at != std::string::npos) topic.type.erase(at, 4);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].name == topic.name && all[i].type == topic.type && all[i].encoding == encoding) return i;
  }
  if (all.size() == kMostTopics) throw DamagedData("it has too many topics");
  topic.wanted = encoding != BagTopic::Encoding::kOther && wanted_(topic);
  all.push_back(std::move(topic));
  return all.size() - 1;
}

RecordContainer::RecordContainer(const InputFile& file, TopicTable& topics)
    : raw_(stream_of(file)), stream_(decompressed(codec_of(file.read(0, 16)), *raw_)), topics_(&topics) {}

void RecordContainer::read_chunk(const Chunk& chunk, std::vector<BagMessage>& messages) {
  const std::uint64_t start = stream_->position();
  const auto left = [&] { return chunk.length - (stream_->position() - start); };
  const std::size_t before = messages.size();
  const auto records = decompressed(chunk.codec, *stream_, chunk.length);
  if (chunk.checksum != 0) records->start_checksum();
  bool sound = false;
  try {
    while (!records->at_end()) read_record(*records, messages);
    sound = records->position() == chunk.unpacked && records->checksum().value_or(chunk.checksum) == chunk.checksum;
  } catch (const EndOfData&) {
    // Either the file ends here, which skip() will show, or a length is wrong.
  } catch (const DamagedData&) {
    messages.resize(before);
  }
  stream_->skip(left());
  if (sound) return;
  messages.resize(before);
  ++damaged_chunks;
}

void RecordContainer::declare(std::uint32_t channel, std::string_view name, std::string_view type,
                              BagTopic::Encoding encoding) {
  channels_[channel] = topics_->add(name, type, encoding);
}

void RecordContainer::read_message(ByteStream& from, std::uint32_t channel, double recorded, std::uint64_t length,
                                   std::vector<BagMessage>& messages) {
  // The channel may have been declared in a chunk that was damaged.
  if (!channels_.contains(channel)) declare(channel, "(unknown)", "unknown", BagTopic::Encoding::kOther);
  BagMessage message{channels_[channel], recorded};
  if (topics_->all[message.topic].wanted) {
    message.bytes = from.take(length);
  } else {
    from.skip(length);
  }
  messages.push_back(std::move(message));
}

}  // namespace driftlab::io
