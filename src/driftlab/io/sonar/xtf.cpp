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
/// A packet that claims more than this is taken for damage.
constexpr std::size_t kLargestPacket = 16U << 20U;
constexpr std::size_t kMostFixes = 3'000'000;
constexpr double kKnot = 1852.0 / 3600;

template <class Real>
Real finite_at(std::string_view bytes, std::size_t offset) {
  const Real value = little_endian<Real>(bytes, offset);
  return std::abs(value) < 1e9 ? value : 0;
}

/// Versions 303 to 312 of Triton's recorder filled each channel up. The version is text, such as 305 or 3.05.
bool pads_channels(std::string_view header) {
  std::string digits(header.substr(10, 8).substr(0, header.substr(10, 8).find('\0')));
  std::erase(digits, '.');
  return digits.size() == 3 && digits >= "303" && digits <= "312";
}

/// The magnitude of a sample that has a sign.
double signed_sample_at(std::string_view bytes, std::size_t index, std::size_t width) {
  return std::abs(width == 1   ? 1.0 * little_endian<std::int8_t>(bytes, index)
                  : width == 2 ? 1.0 * little_endian<std::int16_t>(bytes, 2 * index)
                               : 1.0 * little_endian<std::int32_t>(bytes, 4 * index));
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

XtfReader::XtfReader(std::shared_ptr<const InputFile> file, std::size_t pair)
    : PingReader(std::move(file), {.format = "xtf", .make = "XTF"}) {
  read_channels(pair);
}

void XtfReader::read_channels(std::size_t pair) {
  const std::string start = file_->read(0, kHeaderBlock);
  const auto count = [&](std::size_t offset) -> std::size_t { return little_endian<std::uint16_t>(start, offset); };
  const auto byte = [&](std::size_t offset) -> std::size_t { return little_endian<std::uint8_t>(start, offset); };
  // Sonar and bathymetry; snippets, forward-looking arrays, echo strength and interferometry.
  const std::size_t described = count(166) + count(168) + byte(170) + byte(171) + count(172) + byte(174);
  const auto header_for = [](std::size_t channels) {
    return (256 + 128 * channels + kHeaderBlock - 1) / kHeaderBlock * kHeaderBlock;
  };
  next_ = header_for(count(166) + count(168));
  if (file_->read(next_, 2) != kPacketMagic && header_for(described) <= file_->size()) next_ = header_for(described);
  if (next_ > file_->size()) {
    throw InputError(file_->name(), "the file is cut off inside its XTF header", "Copy it again");
  }
  facts_.in_degrees = count(164) == 3;
  facts_.latency = std::clamp(little_endian<std::int32_t>(start, 204), -60000, 60000) / 1000.0;
  padded_ = pads_channels(start);

  const std::string header = file_->read(0, static_cast<std::size_t>(next_));
  std::array<std::size_t, 2> seen{};
  std::size_t sonars = 0;
  for (std::size_t i = 0; i < described && 256 + 128 * (i + 1) <= header.size() && sonars < count(166); ++i) {
    const std::string_view entry = std::string_view(header).substr(256 + 128 * i, 128);
    const int side = little_endian<std::uint8_t>(entry, 0) - 1;
    const bool chosen = (side == 0 || side == 1) && seen.at(side)++ == pair;
    const Channel& channel = channels_.emplace_back(Channel{
        side != 2, chosen ? side : -1, little_endian<std::uint16_t>(entry, 6), little_endian<std::uint8_t>(entry, 74),
        little_endian<std::uint32_t>(entry, 8), little_endian<std::uint16_t>(entry, 4) == 0});
    sonars += channel.sonar ? 1 : 0;
    if (!chosen) continue;
    if (channel.sample_bytes != 1 && channel.sample_bytes != 2 && channel.sample_bytes != 4) {
      throw InputError(fmt::format("{}, channel {}", file_->name(), i),
                       fmt::format("it claims {} bytes a sample", channel.sample_bytes),
                       "Export it again with 8-, 16- or 32-bit samples");
    }
    facts_.ground_range = facts_.ground_range || little_endian<std::uint16_t>(entry, 2) == 2;
    // The two sides' transducers lie about the sonar's middle.
    const Vec2 place{finite_at<float>(entry, 52) - finite_at<float>(start, 216),
                     finite_at<float>(start, 220) - finite_at<float>(entry, 48)};
    const bool second = seen.at(1 - side) > pair;
    if (place.norm() < 1e3) facts_.sonar_from_antenna = second ? (facts_.sonar_from_antenna + place) * 0.5 : place;
  }
  facts_.pairs = std::max(seen[0], seen[1]);
  if (facts_.pairs == 0) {
    throw InputError(file_->name(), "this XTF has no side-scan channel (it may hold only multibeam or sub-bottom data)",
                     "Load a file that has port or starboard side-scan");
  }
  if (pair >= facts_.pairs) {
    throw InputError(file_->name(), "it has only " + counted(facts_.pairs, "pair") + " of side-scan channels",
                     "Lower channel_pair");
  }
}

XtfReader::Span XtfReader::span_of(const Channel& channel, std::string_view packet, std::string_view head) const {
  // The speed of sound is stored halved, but not by every recorder.
  const double stored = finite_at<float>(packet, 32);
  const double half_speed = stored > 1200 && stored < 1800 ? stored / 2 : stored > 600 && stored < 900 ? stored : 750;
  const double start = std::max(half_speed * finite_at<float>(head, 12), 0.0);
  const double ground = facts_.ground_range ? finite_at<float>(head, 8) : 0;
  const double stated = ground > 0 ? ground : finite_at<float>(head, 4);
  const double timed = half_speed * finite_at<float>(head, 16);
  const double range = stated > 0 ? stated : timed > 0 ? start + timed : 0;
  const bool ranged = range > 0.01 && range < 1e5;
  return {&channel, ranged ? range : 0, ranged && start < 0.95 * range && !facts_.ground_range ? start : 0,
          little_endian<std::int16_t>(head, 58)};
}

std::optional<std::vector<XtfReader::Span>> XtfReader::spans(std::string_view packet, bool by_number) const {
  std::vector<Span> found;
  std::string_view rest = packet.substr(kPingHeader);
  std::size_t number = SIZE_MAX;
  for (int left = little_endian<std::uint16_t>(packet, 4); left > 0; --left) {
    const std::size_t before = number;
    if (by_number) {
      number = little_endian<std::uint16_t>(rest, 0);
    } else {
      for (++number; number < channels_.size() && !channels_[number].sonar;) ++number;
    }
    if (rest.size() < kChannelHeader || number == before || number >= channels_.size() || !channels_[number].sonar)
      return std::nullopt;
    const Channel& channel = channels_[number];
    const std::size_t room = rest.size() - kChannelHeader;
    std::uint64_t length = std::uint64_t{little_endian<std::uint32_t>(rest, 42)} * channel.sample_bytes;
    if (const std::uint64_t old = std::uint64_t{channel.samples} * channel.sample_bytes; length == 0 && old <= room)
      length = old;
    if (length > room) return std::nullopt;
    if (channel.side >= 0 && length > 0) {
      found.push_back(span_of(channel, packet, rest));
      found.back().bytes = rest.substr(kChannelHeader, static_cast<std::size_t>(length));
    }
    const std::uint64_t filled = (length + 63) / 64 * 64;
    rest.remove_prefix(kChannelHeader + static_cast<std::size_t>(padded_ && filled * left <= room ? filled : length));
  }
  return found;
}

std::optional<std::vector<XtfReader::Span>> XtfReader::spans(std::string_view packet) const {
  if (packet.size() < kPingHeader) return std::nullopt;
  // Where the channels' numbers make no sense, their order tells.
  auto found = spans(packet, /*by_number=*/true);
  return found || little_endian<std::uint16_t>(packet, kPingHeader) > 0 ? found : spans(packet, /*by_number=*/false);
}

double XtfReader::time_at(std::string_view packet, std::size_t offset, double fraction) const {
  const auto byte = [&](std::size_t at) { return static_cast<int>(little_endian<std::uint8_t>(packet, offset + at)); };
  int year = little_endian<std::uint16_t>(packet, offset);
  if (year < 200) year += year < 70 ? 2000 : 1900;
  const bool dated = year >= 1970 && byte(2) >= 1 && byte(2) <= 12;
  const double time =
      (dated ? start_of_day(year, byte(2), byte(3)) : 0) + byte(4) * 3600.0 + byte(5) * 60 + byte(6) + fraction;
  const double behind = pings_.empty() ? 0 : pings_.back().time - time;
  return std::abs(std::remainder(behind, 86400)) < 600 && behind > 0 && behind < 1e6
             ? time + 86400 * std::round(behind / 86400)
             : time;
}

void XtfReader::note_navigation(std::string_view packet, int type) {
  const auto word = [&](std::size_t offset) { return little_endian<std::uint16_t>(packet, offset); };
  const double time = type == 3     ? time_at(packet, 54, word(61) / 1e3)
                      : type == 107 ? time_at(packet, 14, word(21) / 1e4)
                                    : time_at(packet, 14, little_endian<std::uint32_t>(packet, 21) / 1e6);
  const auto add = [&](std::vector<PositionFix>& fixes, Vec2 value) {
    // A packet with no time of its own has that of the ping before it.
    const double when = pings_.empty() || std::abs(time - pings_.back().time) < 600 ? time : pings_.back().time;
    if (fixes.size() < kMostFixes && (fixes.empty() || when > fixes.back().when)) fixes.push_back({when, value});
  };
  if (!has_positions_ && (type == 107 || type == 42)) {
    const std::size_t north = type == 107 ? 23 : 33;
    const Vec2 position{finite_at<double>(packet, north + 8), finite_at<double>(packet, north)};
    if (position != Vec2{}) add(facts_.positions, position);
  }
  const double heading = type == 42 ? 0 : finite_at<float>(packet, type == 3 ? 50 : type == 84 ? 33 : 59);
  if (!has_headings_ && heading != 0) add(facts_.headings, unit_vector(Angle((90 - heading) * kDegree)));
}

void XtfReader::note_signs(const Span& span) {
  const std::size_t width = span.channel->sample_bytes;
  if (!span.channel->polar || span.channel->format == 1 || span.channel->format == 5 || pings_.size() > 50) return;
  for (std::size_t last = width - 1; last < span.bytes.size(); last += width) {
    const auto top = static_cast<std::uint8_t>(span.bytes[last]);
    // Those between are large either way, as a strong echo with no sign is.
    polar_samples_ += top >= 0x40 && top < 0xC0 ? 4 : 1;
    negative_samples_ += top >= 0xC0 ? 1 : 0;
  }
}

void XtfReader::note_ping(std::string_view packet, const std::vector<Span>& found) {
  float range = 0;
  for (const Span& span : found) {
    range = std::max(range, static_cast<float>(span.range));
    note_signs(span);
  }
  const std::pair side(found[0].channel->side, little_endian<std::uint32_t>(packet, 28));
  const std::uint64_t end = next_ + packet.size();
  if (found.size() == 1 && lone_ == std::pair(1 - side.first, side.second) &&
      end - pings_.back().offset < kLargestPacket) {
    pings_.back().length = static_cast<std::uint32_t>(end - pings_.back().offset);
    pings_.back().range = std::max(pings_.back().range, range);
    lone_.reset();
    return;
  }
  lone_ = found.size() == 1 ? std::optional(side) : std::nullopt;

  // Each is the sonar's own if it is given, and else the ship's.
  const auto either = [&](std::size_t own, std::size_t ship) {
    return finite_at<float>(packet, own) != 0 ? finite_at<float>(packet, own) : finite_at<float>(packet, ship);
  };
  const Vec2 own{finite_at<double>(packet, 168), finite_at<double>(packet, 160)};
  const Vec2 ship{finite_at<double>(packet, 136), finite_at<double>(packet, 128)};
  SonarPing ping{.offset = next_,
                 .length = static_cast<std::uint32_t>(packet.size()),
                 .heading = either(212, 124),
                 .altitude = finite_at<float>(packet, 196),
                 .layback = finite_at<float>(packet, 184),
                 .range = range,
                 .speed = static_cast<float>(kKnot * either(152, 120)),
                 .time = time_at(packet, 14, little_endian<std::uint8_t>(packet, 21) / 100.0),
                 .position = own != Vec2{} ? own : ship};
  const double cable = little_endian<std::uint16_t>(packet, 182);
  const double depth = finite_at<float>(packet, 192);
  const bool placed_already = own != Vec2{} && ship != Vec2{} && own != ship;
  if (ping.layback == 0 && cable > std::abs(depth) && !placed_already) {
    ping.layback = static_cast<float>(std::sqrt(square(cable) - square(depth)));
    if (notes_.empty()) {
      notes_.push_back(
          fmt::format("The file gives {:.0f} m of cable out and no layback, so the sonar was put {:.0f} m behind its "
                      "position, as on a straight cable.",
                      cable, ping.layback));
    }
  }
  has_positions_ = has_positions_ || ping.position != Vec2{};
  has_headings_ = has_headings_ || ping.heading != 0;
  pings_.push_back(ping);
}

void XtfReader::note_packet(std::string_view packet) {
  const int type = little_endian<std::uint8_t>(packet, 2);
  if (type != 0) {
    ++facts_.skipped[type];
    if (type == 3 || type == 42 || type == 84 || type == 107) note_navigation(packet, type);
    return;
  }
  const auto found = spans(packet);
  if (!found) ++damaged_pings_;
  // Another frequency may have packets of its own.
  if (found && !found->empty()) note_ping(packet, *found);
}

void XtfReader::index_more() {
  // The chunk is long enough for its first packet, so every call gets somewhere.
  const std::size_t first_length = little_endian<std::uint32_t>(file_->read(next_, kPacketStart), 10);
  const std::string chunk = file_->read(next_, kPieceBytes + (first_length <= kLargestPacket ? first_length : 0));
  const bool last = next_ + chunk.size() >= file_->size();
  std::string_view rest = chunk;
  while (rest.size() >= kPacketStart && pings_.size() < kMostPings) {
    std::size_t length = little_endian<std::uint32_t>(rest, 10);
    bool sound = rest.starts_with(kPacketMagic) && length >= kPacketStart && length <= kLargestPacket;
    if (sound && length + (searching_ ? 2 : 0) > rest.size() && !last) break;
    // Samples hold the magic number by chance, so after damage a packet counts only if another one follows it.
    if (sound && length > rest.size()) {
      if (!searching_ && rest.size() < kPieceBytes && rest.find("\xCE\xFA\0\0", kPacketStart, 4) > rest.size()) break;
      sound = false;
    }
    if (sound && searching_) sound = length == rest.size() || rest.substr(length).starts_with(kPacketMagic);
    searching_ = !sound;
    if (sound) {
      note_packet(rest.substr(0, length));
    } else {
      length = std::min(rest.find(kPacketMagic, 1), rest.size() - 1);
      note_damage(length);
    }
    rest.remove_prefix(length);
    next_ += length;
  }
  if (!is_full()) {
    if (!last) return;
    if (!rest.empty() && !searching_) ending_ = fmt::format("is cut off inside the packet at byte {}", next_);
  }
  indexed_ = true;
  if (pings_.empty())
    throw InputError(file_->name(), "this XTF has no side-scan pings: " + why_no_pings(), "Load a file that has some");
}

std::string XtfReader::why_no_pings() const {
  if (!ending_.empty()) return "it " + ending_;
  if (damaged_pings_ + damaged_bytes_ > 0) return "its packets are damaged";
  return facts_.skipped.empty() ? "it ends after its header" : "its packets are all of other kinds";
}

EchoTrace XtfReader::trace_of(const Span& span) const {
  const Channel& channel = *span.channel;
  // Many a file claims to be polar and is not. One that is has as many samples below 0 as above.
  const bool has_signs = channel.polar && 4 * negative_samples_ > polar_samples_;
  EchoTrace trace{std::vector<float>(span.bytes.size() / channel.sample_bytes), span.range, span.start};
  const double gain = std::ldexp(1.0, -std::clamp(span.weight, -30, 30));
  for (std::size_t k = 0; k < trace.samples.size(); ++k) {
    trace.samples[k] =
        static_cast<float>(gain * (has_signs ? signed_sample_at(span.bytes, k, channel.sample_bytes)
                                             : sample_at(span.bytes, k, channel.sample_bytes, channel.format)));
  }
  return trace;
}

std::vector<Echoes> XtfReader::read_echoes(std::size_t first, std::size_t count) const {
  std::vector<Echoes> all(count);
  std::string chunk;
  std::uint64_t chunk_from = 0;
  const std::uint64_t end = pings_.at(first + count - 1).offset + pings_.at(first + count - 1).length;
  for (std::size_t i = 0; i < count; ++i) {
    const SonarPing& ping = pings_[first + i];
    if (ping.offset + ping.length > chunk_from + chunk.size()) {
      chunk_from = ping.offset;
      chunk = file_->read(
          chunk_from, static_cast<std::size_t>(std::min<std::uint64_t>(end - chunk_from, kPieceBytes + ping.length)));
    }
    // The two sides may each have a packet, with others between them.
    std::string_view rest = std::string_view(chunk).substr(
        std::min(static_cast<std::size_t>(ping.offset - chunk_from), chunk.size()), ping.length);
    if (!rest.starts_with(kPacketMagic))
      throw InputError(file_->name(), "it has changed since it was chosen", "Load it again");
    while (rest.starts_with(kPacketMagic)) {
      const std::string_view packet =
          rest.substr(0, std::max<std::size_t>(little_endian<std::uint32_t>(rest, 10), kPacketStart));
      const auto found = little_endian<std::uint8_t>(packet, 2) == 0 ? spans(packet) : std::nullopt;
      for (const Span& span : found.value_or(std::vector<Span>{})) all[i].at(span.channel->side) = trace_of(span);
      rest.remove_prefix(packet.size());
    }
  }
  return all;
}

}  // namespace driftlab::io
