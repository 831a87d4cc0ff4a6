#include "driftlab/io/sonar/humminbird.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::string_view kSonMagic = "\xC0\xDE\xAB\x21";
constexpr std::size_t kLongestSonHead = 256;
/// The file gives no range. This is PINGMapper's figure for side imaging.
constexpr double kMetresASonSample = 0.01879;

struct SonRecord {
  int beam = -1;   ///< 2 port, 3 starboard; the others look down
  SonarPing ping;  ///< its offset and length are those of the samples
};

/// On the International ellipsoid of 1924.
Vec2 place_of_humminbird(Vec2 mercator) {
  constexpr double kRadius = 6378388;
  constexpr double kAxesSquared = 1.0067642927;
  return Vec2{mercator.x / kRadius, std::atan(kAxesSquared * std::sinh(mercator.y / kRadius))} * (1 / kDegree);
}

/// Each value follows a tag. A tag from 0x80 up has four bytes, and a lower one has one.
std::optional<SonRecord> son_record(const InputFile& file, std::uint64_t offset) {
  const std::string head = file.read(offset, kLongestSonHead);
  if (!head.starts_with(kSonMagic)) return std::nullopt;
  SonRecord record;
  Vec2 mercator;
  std::size_t at = kSonMagic.size();
  while (at < head.size() && head[at] != 0x21) {
    const auto tag = static_cast<std::uint8_t>(head[at]);
    const std::int32_t value =
        tag >= 0x80 ? big_endian<std::int32_t>(head, at + 1) : little_endian<std::uint8_t>(head, at + 1);
    switch (tag) {
      case 0x50: record.beam = value; break;
      case 0x81: record.ping.time = value / 1000.0; break;
      case 0x82: mercator.x = value; break;
      case 0x83: mercator.y = value; break;
      case 0x87: record.ping.altitude = static_cast<float>(value) / 10; break;
      case 0xA0: record.ping.length = static_cast<std::uint32_t>(value); break;
      default: break;
    }
    at += tag >= 0x80 ? 5 : 2;
  }
  if (at >= head.size() || record.ping.length > 100'000) return std::nullopt;
  record.ping.offset = offset + at + 1;
  record.ping.range = static_cast<float>(kMetresASonSample * record.ping.length);
  record.ping.position = place_of_humminbird(mercator);
  return record;
}

/// Bytes from `offset` to the next that may start a record.
std::size_t to_next_son(const InputFile& file, std::uint64_t offset) {
  const std::string ahead = file.read(offset, 4096);
  return std::min(ahead.find(kSonMagic, 1), std::max<std::size_t>(ahead.size(), 4) - 3);
}

std::shared_ptr<const InputFile> son_of_beam(const InputFiles& files, int beam) {
  for (const auto& file : files) {
    if (const auto record = son_record(*file, 0); record && record->beam == beam)
      return std::make_shared<BufferedFile>(file);
  }
  return nullptr;
}

std::shared_ptr<const InputFile> leading_son(const InputFiles& files) {
  for (const int beam : {2, 3}) {
    if (auto file = son_of_beam(files, beam)) return file;
  }
  return std::make_shared<BufferedFile>(files.at(0));
}

}  // namespace

HumminbirdReader::HumminbirdReader(const InputFiles& beams)
    : PingReader(leading_son(beams),
                 {.format = "humminbird", .make = "Humminbird", .in_degrees = true, .port_reversed = false}),
      beams_(beams.size()),
      side_(son_of_beam(beams, 2)   ? 0
            : son_of_beam(beams, 3) ? 1
                                    : -1),
      starboard_(side_ == 0 ? son_of_beam(beams, 3) : nullptr) {
  notes_.emplace_back(
      "A Humminbird file gives no range, so a sample is taken for 1.88 cm. Check a known length in the mosaic.");
}

void HumminbirdReader::pair_latest() {
  constexpr double kSamePing = 0.03;  // s
  partners_.emplace_back();
  while (starboard_ && next_starboard_ < starboard_->size()) {
    const auto record = son_record(*starboard_, next_starboard_);
    if (record && record->ping.time > pings_.back().time + kSamePing) return;
    next_starboard_ = record ? record->ping.offset + record->ping.length
                             : next_starboard_ + to_next_son(*starboard_, next_starboard_);
    if (record && record->ping.time >= pings_.back().time - kSamePing && next_starboard_ <= starboard_->size()) {
      partners_.back() = {record->ping.offset, record->ping.length};
      return;
    }
  }
}

void HumminbirdReader::index_more() {
  for (const std::uint64_t until = next_ + kPieceBytes; next_ < until;) {
    if (next_ >= file_->size() || is_full()) return finish();
    const auto record = son_record(*file_, next_);
    if (!record) {
      const std::size_t skipped = to_next_son(*file_, next_);
      note_damage(skipped);
      next_ += skipped;
      continue;
    }
    if (record->ping.offset + record->ping.length > file_->size()) {
      ending_ = fmt::format("is cut off inside the ping at byte {}", next_);
      return finish();
    }
    pings_.push_back(record->ping);
    pair_latest();
    next_ = record->ping.offset + record->ping.length;
  }
}

void HumminbirdReader::finish() {
  indexed_ = true;
  if (pings_.empty()) throw InputError(file_->name(), "this Humminbird recording holds no whole ping", "Copy it again");
  if (side_ >= 0) return;
  throw InputError(
      file_->name(),
      fmt::format(
          "this Humminbird recording has {} from {} and no side-scan, so it has no picture of the seabed to match",
          counted(pings_.size(), "ping"), counted(beams_, "downward beam")),
      "Load B002.SON and B003.SON too, or record with Side Imaging switched on");
}

std::vector<Echoes> HumminbirdReader::read_echoes(std::size_t first, std::size_t count) const {
  const auto trace = [](const InputFile& file, std::uint64_t offset, std::size_t length) {
    return EchoTrace{byte_samples(file.read(offset, length)), kMetresASonSample * static_cast<double>(length)};
  };
  std::vector<Echoes> all(count);
  for (std::size_t i = 0; i < count; ++i) {
    all[i].at(std::max(side_, 0)) = trace(*file_, pings_.at(first + i).offset, pings_.at(first + i).length);
    if (const auto [offset, length] = partners_.at(first + i); length > 0)
      all[i][1] = trace(*starboard_, offset, length);
  }
  return all;
}

}  // namespace driftlab::io
