#include "driftlab/io/sonar/xtf.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kHeaderBlock = 1024;
constexpr std::size_t kPacketStart = 14;
constexpr std::size_t kPingHeader = 256;
constexpr std::size_t kChannelHeader = 64;
constexpr std::string_view kPacketMagic = "\xCE\xFA";
constexpr std::size_t kChunk = 4U << 20U;
/// A packet that claims more than this is taken for damage.
constexpr std::size_t kLargestPacket = 16U << 20U;
constexpr std::size_t kMostPings = 3'000'000;

template <class Real>
Real finite_at(std::string_view bytes, std::size_t offset) {
  const Real value = little_endian<Real>(bytes, offset);
  return std::abs(value) < 1e9 ? value : 0;
}

double ping_time(std::string_view packet) {
  const auto byte = [&](std::size_t offset) { return static_cast<int>(little_endian<std::uint8_t>(packet, offset)); };
  const double of_day = byte(18) * 3600.0 + byte(19) * 60 + byte(20) + byte(21) / 100.0;
  const int year = little_endian<std::uint16_t>(packet, 14);
  const bool dated = year >= 1970 && byte(16) >= 1 && byte(16) <= 12;
  return (dated ? start_of_day(year, byte(16), byte(17)) : 0) + of_day;
}

double sample_at(std::string_view bytes, std::size_t index, std::size_t width, int format) {
  if (width == 1) return little_endian<std::uint8_t>(bytes, index);
  if (width == 2) return little_endian<std::uint16_t>(bytes, 2 * index);
  if (format == 5) return std::abs(finite_at<float>(bytes, 4 * index));
  const auto word = little_endian<std::uint32_t>(bytes, 4 * index);
  if (format != 1) return word;
  // IBM's floating point: a sign, a power of 16 and a 24-bit fraction.
  return std::min(std::ldexp(word & 0xFFFFFFU, 4 * (static_cast<int>(word >> 24U & 0x7FU) - 64) - 24), 1e9);
}

}  // namespace

XtfReader::XtfReader(std::shared_ptr<const InputFile> file, std::size_t pair) : file_(std::move(file)) {
  read_channels(pair);
}

void XtfReader::read_channels(std::size_t pair) {
  const std::string start = file_->read(0, kHeaderBlock);
  const std::size_t sonar_channels = little_endian<std::uint16_t>(start, 166);
  const std::size_t all_channels = sonar_channels + little_endian<std::uint16_t>(start, 168);
  next_ = std::max<std::size_t>((256 + 128 * all_channels + kHeaderBlock - 1) / kHeaderBlock, 1) * kHeaderBlock;
  if (next_ > file_->size()) {
    throw InputError(file_->name(), "the file is cut off inside its XTF header", "Copy it again");
  }
  in_degrees_ = little_endian<std::uint16_t>(start, 164) == 3;

  const std::string header = file_->read(0, static_cast<std::size_t>(next_));
  std::array<std::size_t, 2> seen{};
  for (std::size_t i = 0; i < sonar_channels; ++i) {
    const std::string_view entry = std::string_view(header).substr(256 + 128 * i, 128);
    const int side = little_endian<std::uint8_t>(entry, 0) - 1;
    const bool chosen = (side == 0 || side == 1) && seen.at(side)++ == pair;
    const Channel channel{chosen ? side : -1, little_endian<std::uint16_t>(entry, 6),
                          little_endian<std::uint8_t>(entry, 74), little_endian<std::uint16_t>(entry, 2) == 2};
    if (chosen && channel.sample_bytes != 1 && channel.sample_bytes != 2 && channel.sample_bytes != 4) {
      throw InputError(fmt::format("{}, channel {}", file_->name(), i),
                       fmt::format("it claims {} bytes a sample", channel.sample_bytes),
                       "Export it again with 8-, 16- or 32-bit samples");
    }
    channels_.push_back(channel);
  }
  pairs_ = std::max(seen[0], seen[1]);
  if (pairs_ == 0) {
    throw InputError(file_->name(), "this XTF has no side-scan channel (it may hold only multibeam or sub-bottom data)",
                     "Load a file that has port or starboard side-scan");
  }
  if (pair >= pairs_) {
    throw InputError(file_->name(), "it has only " + counted(pairs_, "pair") + " of side-scan channels",
                     "Lower channel_pair");
  }
}

bool XtfReader::slant_corrected() const {
  return std::any_of(channels_.begin(), channels_.end(),
                     [](const Channel& c) { return c.side >= 0 && c.ground_range; });
}

std::optional<std::vector<XtfReader::Span>> XtfReader::spans(std::string_view packet) const {
  if (packet.size() < kPingHeader) return std::nullopt;
  std::vector<Span> found;
  std::string_view rest = packet.substr(kPingHeader);
  for (int left = little_endian<std::uint16_t>(packet, 4); left > 0; --left) {
    const std::size_t number = little_endian<std::uint16_t>(rest, 0);
    if (rest.size() < kChannelHeader || number >= channels_.size()) return std::nullopt;
    const Channel& channel = channels_[number];
    const std::uint64_t length = std::uint64_t{little_endian<std::uint32_t>(rest, 42)} * channel.sample_bytes;
    if (length > rest.size() - kChannelHeader) return std::nullopt;
    if (channel.side >= 0 && length > 0) {
      // Where the range is missing, half the speed of sound times the recording time gives it.
      const double stated = finite_at<float>(rest, 4);
      const double range = stated > 0 ? stated : 750.0 * finite_at<float>(rest, 16);
      found.push_back({&channel, range > 0.01 && range < 1e5 ? range : 0, little_endian<std::int16_t>(rest, 58),
                       rest.substr(kChannelHeader, static_cast<std::size_t>(length))});
    }
    rest.remove_prefix(kChannelHeader + static_cast<std::size_t>(length));
  }
  return found;
}

void XtfReader::note_packet(std::string_view packet, std::uint64_t offset) {
  const int type = little_endian<std::uint8_t>(packet, 2);
  if (type != 0) {
    ++skipped_[type];
    return;
  }
  const auto found = spans(packet);
  if (!found) ++damaged_pings_;
  if (!found || found->empty()) return;  // Another frequency has packets of its own.
  XtfPing ping{offset,
               static_cast<std::uint32_t>(packet.size()),
               finite_at<float>(packet, 212),
               finite_at<float>(packet, 196),
               finite_at<float>(packet, 184),
               static_cast<float>(found->front().range),
               ping_time(packet),
               {finite_at<double>(packet, 168), finite_at<double>(packet, 160)}};
  if (ping.position == Vec2{}) ping.position = {finite_at<double>(packet, 136), finite_at<double>(packet, 128)};
  pings_.push_back(ping);
}

void XtfReader::note_damage(std::size_t bytes) {
  if (damaged_bytes_ == 0) first_damage_ = next_;
  damaged_bytes_ += bytes;
}

void XtfReader::index_more() {
  // The chunk is long enough for its first packet, so every call gets somewhere.
  const std::size_t first_length = little_endian<std::uint32_t>(file_->read(next_, kPacketStart), 10);
  const std::string chunk = file_->read(next_, kChunk + (first_length <= kLargestPacket ? first_length : 0));
  const bool last = next_ + chunk.size() >= file_->size();
  std::string_view rest = chunk;
  while (rest.size() >= kPacketStart && pings_.size() < kMostPings) {
    std::size_t length = little_endian<std::uint32_t>(rest, 10);
    bool sound = rest.starts_with(kPacketMagic) && length >= kPacketStart && length <= kLargestPacket;
    if (sound && length + (searching_ ? 2 : 0) > rest.size() && !last) break;
    // Samples hold the magic number by chance, so after damage a packet counts only if another one follows it.
    if (sound && length > rest.size()) {
      if (!searching_ && rest.size() < kChunk && rest.find("\xCE\xFA\0\0", kPacketStart, 4) > rest.size()) break;
      sound = false;
    }
    if (sound && searching_) sound = length == rest.size() || rest.substr(length).starts_with(kPacketMagic);
    searching_ = !sound;
    if (sound) {
      note_packet(rest.substr(0, length), next_);
    } else {
      length = std::min(rest.find(kPacketMagic, 1), rest.size() - 1);
      note_damage(length);
    }
    rest.remove_prefix(length);
    next_ += length;
  }
  if (pings_.size() >= kMostPings) {
    ending_ = fmt::format("has more than the limit of {} pings", kMostPings);
  } else if (!last) {
    return;
  } else if (!rest.empty() && !searching_) {
    ending_ = fmt::format("is cut off inside the packet at byte {}", next_);
  }
  indexed_ = true;
  if (pings_.empty())
    throw InputError(file_->name(), "this XTF has no side-scan pings: " + why_no_pings(), "Load a file that has some");
}

std::string XtfReader::why_no_pings() const {
  if (!ending_.empty()) return "it " + ending_;
  if (damaged_pings_ + damaged_bytes_ > 0) return "its packets are damaged";
  return skipped_.empty() ? "it ends after its header" : "its packets are all of other kinds";
}

void XtfReader::stop_indexing() {
  if (indexed_ || pings_.empty()) return;
  ending_ = fmt::format("was read up to {:.0f}% only", 100 * fraction_indexed());
  indexed_ = true;
}

double XtfReader::fraction_indexed() const {
  return static_cast<double>(next_) / static_cast<double>(file_->size());
}

std::vector<std::string> XtfReader::warnings() const {
  std::vector<std::string> all;
  const std::string name = file_->base_name();
  if (!ending_.empty()) {
    all.push_back(fmt::format("{} {}. Its first {} were used.", name, ending_, counted(pings_.size(), "whole ping")));
  }
  if (damaged_bytes_ > 0) {
    all.push_back(fmt::format("{} is damaged from byte {}: {} belong to no packet, and were skipped.", name,
                              first_damage_, counted(static_cast<std::size_t>(damaged_bytes_), "byte")));
  }
  if (damaged_pings_ > 0) {
    all.push_back(fmt::format("{}: skipped {} whose channels do not fit the packet.", name,
                              counted(damaged_pings_, "damaged ping")));
  }
  return all;
}

std::vector<XtfEchoes> XtfReader::read_echoes(std::size_t first, std::size_t count) const {
  std::vector<XtfEchoes> all(count);
  std::string chunk;
  std::uint64_t chunk_from = 0;
  const std::uint64_t end = pings_.at(first + count - 1).offset + pings_.at(first + count - 1).length;
  for (std::size_t i = 0; i < count; ++i) {
    const XtfPing& ping = pings_[first + i];
    if (ping.offset + ping.length > chunk_from + chunk.size()) {
      chunk_from = ping.offset;
      chunk = file_->read(chunk_from,
                          static_cast<std::size_t>(std::min<std::uint64_t>(end - chunk_from, kChunk + ping.length)));
    }
    const auto found =
        spans(std::string_view(chunk).substr(static_cast<std::size_t>(ping.offset - chunk_from), ping.length));
    if (!found) throw InputError(file_->name(), "it has changed since it was chosen", "Load it again");
    for (const auto& [channel, range, weight, bytes] : *found) {
      XtfTrace& trace = all[i].at(channel->side);
      trace = {std::vector<float>(bytes.size() / channel->sample_bytes), range};
      const double gain = std::ldexp(1.0, -std::clamp(weight, -30, 30));
      for (std::size_t k = 0; k < trace.samples.size(); ++k) {
        trace.samples[k] = static_cast<float>(gain * sample_at(bytes, k, channel->sample_bytes, channel->format));
      }
    }
  }
  return all;
}

}  // namespace driftlab::io
