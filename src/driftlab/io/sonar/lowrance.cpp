#include "driftlab/io/sonar/lowrance.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

enum LowranceChannel { kLastDownward = 2, kPortOnly = 3, kStarboardOnly = 4, kBothSides = 5 };

/// Where a record keeps each thing.
struct LowranceLayout {
  std::size_t length, channel, samples, limits, depth, east, time;
};
constexpr LowranceLayout kSl2{28, 32, 34, 40, 64, 108, 140};
constexpr LowranceLayout kSl3{8, 12, 44, 20, 48, 92, 124};
constexpr std::size_t kLowranceHead = 144;
constexpr std::size_t kLeastLowranceHead = 128;
constexpr double kPolarRadius = 6356752.3142;

double feet_at(std::string_view bytes, std::size_t offset) {
  const double feet = little_endian<float>(bytes, offset);
  return std::abs(feet) < 1e5 ? 0.3048 * feet : 0;
}

}  // namespace

LowranceReader::LowranceReader(const std::shared_ptr<const InputFile>& file)
    : PingReader(std::make_shared<BufferedFile>(file), {.format = "lowrance", .make = "Lowrance", .in_degrees = true}),
      third_version_(little_endian<std::uint16_t>(file->read(0, 2), 0) == 3) {
  next_ = 8;
}

LowranceReader::Record LowranceReader::record_at(std::string_view bytes) const {
  const LowranceLayout& at = third_version_ ? kSl3 : kSl2;
  Record record{little_endian<std::uint16_t>(bytes, at.length), little_endian<std::uint16_t>(bytes, at.channel),
                little_endian<std::uint16_t>(bytes, at.samples), feet_at(bytes, at.limits),
                feet_at(bytes, at.limits + 4)};
  const bool sound = record.length >= record.samples + kLeastLowranceHead && record.length < record.samples + 256;
  if (!sound || record.channel > 20) return {};
  record.ping.altitude = static_cast<float>(feet_at(bytes, at.depth));
  record.ping.range = static_cast<float>(std::max(std::abs(record.first), std::abs(record.last)));
  record.ping.time = little_endian<std::int32_t>(bytes, at.time) / 1000.0;
  const Vec2 mercator =
      Vec2{1.0 * little_endian<std::int32_t>(bytes, at.east), 1.0 * little_endian<std::int32_t>(bytes, at.east + 4)} *
      (1 / kPolarRadius);
  record.ping.position = Vec2{mercator.x, std::atan(std::sinh(mercator.y))} * (1 / kDegree);
  return record;
}

void LowranceReader::note_record(const Record& record) {
  if (record.channel < kPortOnly || record.channel > kBothSides || record.samples == 0) {
    ++facts_.skipped[record.channel];
    return;
  }
  const std::uint64_t end = next_ + record.length;
  if (lone_channel_ + record.channel == kPortOnly + kStarboardOnly && end - pings_.back().offset < kPieceBytes) {
    pings_.back().length = static_cast<std::uint32_t>(end - pings_.back().offset);
    lone_channel_ = 0;
    return;
  }
  lone_channel_ = record.channel == kBothSides ? 0 : record.channel;
  pings_.push_back(record.ping);
  pings_.back().offset = next_;
  pings_.back().length = static_cast<std::uint32_t>(record.length);
}

void LowranceReader::index_more() {
  for (const std::uint64_t until = next_ + kPieceBytes; next_ < until;) {
    if (next_ + kLeastLowranceHead > file_->size() || is_full()) return finish();
    const std::string head = file_->read(next_, kLowranceHead);
    const Record record = record_at(head);
    // After damage a record counts only if it begins with its own place in the file, as a recorder writes it.
    const bool sound = record.length > 0 && (damaged_bytes_ == 0 || little_endian<std::uint32_t>(head, 0) ==
                                                                        static_cast<std::uint32_t>(next_));
    if (sound && next_ + record.length > file_->size()) {
      ending_ = fmt::format("is cut off inside the record at byte {}", next_);
      return finish();
    }
    if (sound) {
      note_record(record);
    } else {
      note_damage(1);
    }
    next_ += sound ? record.length : 1;
  }
}

void LowranceReader::finish() {
  indexed_ = true;
  if (!pings_.empty()) return;
  std::size_t all = 0;
  std::vector<std::string> counts;
  for (const auto& [channel, count] : facts_.skipped) {
    if (channel > kLastDownward) continue;
    all += count;
    counts.push_back(fmt::format("{} on channel {}", count, channel));
  }
  throw InputError(file_->name(),
                   all == 0 ? "this Lowrance log holds no whole ping"
                            : fmt::format("this Lowrance log has {} of downward beams ({}) and no side-scan, so it has "
                                          "no picture of the seabed to match",
                                          counted(all, "ping"), joined(counts, ", ")),
                   "Record with SideScan switched on");
}

std::vector<Echoes> LowranceReader::read_echoes(std::size_t first, std::size_t count) const {
  std::vector<Echoes> all(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::string bytes = file_->read(pings_.at(first + i).offset, pings_.at(first + i).length);
    std::string_view rest = bytes;
    for (Record record = record_at(rest); record.length > 0 && record.length <= rest.size(); record = record_at(rest)) {
      const std::string_view samples = rest.substr(record.length - record.samples, record.samples);
      if (record.channel == kBothSides) {
        const double share = record.first < 0 && record.last > 0 ? -record.first / (record.last - record.first) : 0.5;
        const auto port = static_cast<std::size_t>(share * static_cast<double>(samples.size()));
        all[i] = {{{byte_samples(samples.substr(0, port)), std::abs(record.first)},
                   {byte_samples(samples.substr(port)), std::abs(record.last)}}};
      } else if (record.channel == kPortOnly || record.channel == kStarboardOnly) {
        all[i].at(record.channel - kPortOnly) = {byte_samples(samples), record.ping.range};
      }
      rest.remove_prefix(record.length);
    }
  }
  return all;
}

}  // namespace driftlab::io
