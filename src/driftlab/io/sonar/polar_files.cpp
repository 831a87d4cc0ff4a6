#include "driftlab/io/sonar/polar_files.hpp"

#include <fmt/core.h>

#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostPolarFrames = 1'000'000;

/// A frame in a file: range by range from the nearest, each with a sample for every beam.
struct PolarRecord {
  std::uint64_t offset = 0;
  std::size_t beams = 0;
  std::size_t ranges = 0;
  std::size_t sample_bytes = 1;
  std::size_t range_bytes = 0;  ///< from one range to the next. Any that are spare come first
  double near = 0;              ///< m
  double spacing = 0;           ///< m
  double opening = 0;           ///< rad
  std::optional<double> time;

  [[nodiscard]] bool is_sound() const {
    return beams >= 16 && beams <= 2048 && ranges >= 32 && ranges <= 8192 && range_bytes >= beams * sample_bytes &&
           range_bytes <= beams * sample_bytes + 64 && spacing > 1e-4 && spacing < 2 && near >= 0 && near < 500 &&
           opening > 0.02 && opening < kPi;
  }
};

/// Upright, on the ranges of `usual`: the operator may change the range in the middle of a recording.
Image polar_frame(const InputFile& file, const PolarRecord& record, const PolarRecord& usual, bool right_beam_first) {
  if (!record.is_sound()) throw BrokenImage(file, "its header is damaged");
  if (record.beams != usual.beams || std::abs(record.opening - usual.opening) > kDegree)
    throw BrokenImage(file, "its beams are not those of the rest");
  const std::string bytes = file.read(record.offset, record.ranges * record.range_bytes);
  const std::size_t spare = record.range_bytes - record.beams * record.sample_bytes;
  Image image(static_cast<int>(usual.beams), static_cast<int>(usual.ranges));
  for (int y = 0; y < image.height; ++y) {
    const double range = (usual.near + (image.height - 0.5 - y) * usual.spacing - record.near) / record.spacing;
    if (range < 0 || range >= static_cast<double>(record.ranges)) continue;
    for (int x = 0; x < image.width; ++x) {
      const std::size_t beam = right_beam_first ? image.width - 1 - x : x;
      const std::size_t at = static_cast<std::size_t>(range) * record.range_bytes + spare + beam * record.sample_bytes;
      for (std::size_t byte = record.sample_bytes; byte-- > 0;)
        image.at(x, y) = 256 * image.at(x, y) + static_cast<float>(little_endian<std::uint8_t>(bytes, at + byte));
    }
  }
  return image;
}

/// The sound record whose range is the median.
const PolarRecord& usual_record(const InputFile& file, const std::vector<PolarRecord>& records,
                                const std::string& make) {
  std::vector<const PolarRecord*> sound;
  for (const PolarRecord& record : records) {
    if (record.is_sound()) sound.push_back(&record);
  }
  if (sound.size() < 2) {
    throw InputError(
        file.name(),
        fmt::format("this {} file has {}, and motion needs two", make, counted(sound.size(), "whole frame")),
        "Load a longer recording, or copy this one again");
  }
  const auto middle = sound.begin() + std::ssize(sound) / 2;
  const auto reach = [](const PolarRecord* r) {
    return std::pair(r->spacing * static_cast<double>(r->ranges), r->offset);
  };
  std::nth_element(sound.begin(), middle, sound.end(),
                   [&](const auto* a, const auto* b) { return reach(a) < reach(b); });
  return **middle;
}

FrameSequence polar_sequence(const std::shared_ptr<const InputFile>& file, const std::vector<PolarRecord>& records,
                             const PolarRecord& usual, const std::string& make, bool right_beam_first) {
  FrameSequence sequence{.source = lower_case(make),
                         .make = make,
                         .place = file->name(),
                         .width = static_cast<int>(usual.beams),
                         .height = static_cast<int>(usual.ranges),
                         .plane = {{}, {usual.spacing, usual.spacing}},
                         .scale = ScaleSource::kFile,
                         .has_overlay = false,
                         .beams = {{even_bearings(static_cast<int>(usual.beams), usual.opening), usual.near}}};
  const auto later = [](const PolarRecord& a, const PolarRecord& b) {
    return !a.time || !b.time || !(*a.time < *b.time);
  };
  const bool timed = std::adjacent_find(records.begin(), records.end(), later) == records.end();
  for (std::size_t i = 0; i < records.size(); ++i)
    sequence.entries.push_back({fmt::format("Frame {}", i), timed ? records[i].time : std::nullopt, {}, i});
  sequence.read = [=, all = std::make_shared<const std::vector<PolarRecord>>(records)](std::size_t i) {
    return polar_frame(*file, all->at(i), usual, right_beam_first);
  };
  return sequence;
}

void read_aris_header(std::string_view head, PolarRecord& record) {
  const double half_speed = little_endian<float>(head, 464) / 2e6;  // m a µs
  record.spacing = little_endian<std::uint32_t>(head, 452) * half_speed;
  record.near = little_endian<std::uint32_t>(head, 476) * half_speed;
  // The ARIS 3000 has 64 or 128 beams, and the 1200 and the 1800 have 48 or 96.
  const bool telephoto = little_endian<std::uint32_t>(head, 480) != 0;
  record.opening = (telephoto ? 15 : record.beams % 64 == 0 ? 30 : 28) * kDegree;
  record.time = static_cast<double>(little_endian<std::uint64_t>(head, 4)) / 1e6;
}

/// A DIDSON gives its window as codes, whose meaning goes by the model and the frequency.
void read_didson_header(std::string_view head, bool high_frequency, PolarRecord& record) {
  constexpr std::array<std::array<double, 6>, 4> kLengths{{{1.25, 2.5, 5, 10, 20, 40},
                                                           {1.125, 2.25, 4.5, 9, 18, 36},
                                                           {2.5, 5, 10, 20, 40, 80},
                                                           {2.25, 4.5, 9, 18, 36, 72}}};
  const auto word = [&](std::size_t offset) { return little_endian<std::uint32_t>(head, offset); };
  const std::uint32_t model = word(192) & 3U;  // bit 0: classic windows; bit 1: long range
  record.spacing =
      kLengths.at(model).at((word(56) & 3U) + (high_frequency ? 0 : 2)) / static_cast<double>(record.ranges);
  record.near = word(52) * ((model & 1U) != 0 ? 0.375 : 0.419) * (high_frequency ? 1 : 2);
  record.opening = 28.8 * kDegree;
  if (word(20) < 1990 || word(20) > 2200 || word(24) < 1 || word(24) > 12 || word(28) > 31) return;
  record.time = start_of_day(static_cast<int>(word(20)), static_cast<int>(word(24)), static_cast<int>(word(28))) +
                3600.0 * word(32) + 60.0 * word(36) + word(40) + word(44) / 100.0;
}

/// Where an Oculus ping keeps each thing.
struct OculusLayout {
  std::size_t sample_size, image, bearings;
};

OculusLayout oculus_layout(std::string_view message) {
  return little_endian<std::uint16_t>(message, 8) == 2 ? OculusLayout{161, 190, 202} : OculusLayout{97, 110, 122};
}

constexpr std::size_t kOculusHead = 202 + 2 * 1024;

std::vector<double> oculus_bearings(std::string_view message, std::size_t beams) {
  std::vector<double> bearings(beams);
  for (std::size_t i = 0; i < beams; ++i)
    bearings[i] = -0.01 * kDegree * little_endian<std::int16_t>(message, oculus_layout(message).bearings + 2 * i);
  return bearings;
}

std::optional<PolarRecord> oculus_record(std::string_view message, std::uint64_t offset) {
  if (!message.starts_with("SO") || little_endian<std::uint16_t>(message, 6) != 0x23) return std::nullopt;
  const OculusLayout at = oculus_layout(message);
  PolarRecord record{.offset = offset + little_endian<std::uint32_t>(message, at.image),
                     .beams = little_endian<std::uint16_t>(message, at.sample_size + 11),
                     .ranges = little_endian<std::uint16_t>(message, at.sample_size + 9),
                     .sample_bytes = (little_endian<std::uint8_t>(message, at.sample_size) & 3U) + 1U,
                     .spacing = little_endian<double>(message, at.sample_size + 1)};
  if (record.beams < 2 || record.beams > 1024 || record.ranges == 0) return std::nullopt;
  record.range_bytes = little_endian<std::uint32_t>(message, at.image + 4) / record.ranges;
  const std::vector<double> bearings = oculus_bearings(message, record.beams);
  record.opening = std::is_sorted(bearings.rbegin(), bearings.rend()) ? bearings.front() - bearings.back() : 0;
  if (at.sample_size > 153) record.time = little_endian<double>(message, 153);
  return record.is_sound() && record.offset - offset < 65536 ? std::optional(record) : std::nullopt;
}

std::string cut_off_note(const InputFile& file, std::size_t frames) {
  return fmt::format("{} is cut off. Its first {} were used.", file.base_name(), counted(frames, "whole frame"));
}

}  // namespace

FrameSequence read_sound_metrics(const std::shared_ptr<const InputFile>& file) {
  const std::string head = file->read(0, 1024);
  const int version = little_endian<std::uint8_t>(head, 3);
  const std::string make = version == 5 ? "ARIS" : "DIDSON";
  PolarRecord record{.beams = little_endian<std::uint32_t>(head, 16), .ranges = little_endian<std::uint32_t>(head, 24)};
  record.range_bytes = record.beams;
  if (version < 3 || record.beams < 16 || record.beams > 128 || record.ranges < 32 || record.ranges > 8192) {
    throw InputError(file->name(),
                     fmt::format("this {} file has version {}, {} and {}, which cannot be read", make, version,
                                 counted(record.beams, "beam"), counted(record.ranges, "sample")),
                     "Save it again with Sound Metrics' software, or export its frames as images");
  }
  const std::size_t frame_head = version == 3 ? 256 : 1024;
  const std::size_t frame_bytes = frame_head + record.beams * record.ranges;
  std::vector<PolarRecord> records;
  std::uint64_t next = version == 3 ? 512 : 1024;
  for (; next + frame_bytes <= file->size() && records.size() < kMostPolarFrames; next += frame_bytes) {
    PolarRecord& frame = records.emplace_back(record);
    frame.offset = next + frame_head;
    if (version == 5) {
      read_aris_header(file->read(next, 512), frame);
    } else {
      read_didson_header(file->read(next, 256), little_endian<std::uint32_t>(head, 12) != 0, frame);
    }
  }
  FrameSequence sequence =
      polar_sequence(file, records, usual_record(*file, records, make), make, /*right_beam_first=*/true);
  if (next < file->size()) sequence.warnings.push_back(cut_off_note(*file, records.size()));
  if (version != 5) {
    sequence.warnings.push_back(fmt::format(
        "A DIDSON file gives its ranges as codes, which were read as {:.2f} to {:.2f} m. Check that against the "
        "sonar's own display.",
        sequence.beams.value().near, sequence.beams.value().near + sequence.height * sequence.plane.pixel.y));
  }
  return sequence;
}

FrameSequence read_oculus(const std::shared_ptr<const InputFile>& file) {
  const BufferedFile buffered(file);
  std::vector<PolarRecord> records;
  std::vector<std::uint64_t> starts;
  bool cut_off = false;
  for (std::uint64_t next = 0; next < file->size() && records.size() < kMostPolarFrames;) {
    const std::string message = buffered.read(next, kOculusHead);
    const auto record = oculus_record(message, next);
    if (!record) {
      next += std::min(message.find("SO", 1), std::max<std::size_t>(message.size(), 2) - 1);
      continue;
    }
    starts.push_back(next);
    next = record->offset + record->ranges * record->range_bytes;
    cut_off = next > file->size();
    if (!cut_off) records.push_back(*record);
  }
  const PolarRecord& usual = usual_record(*file, records, "Oculus");
  FrameSequence sequence = polar_sequence(file, records, usual, "Oculus", /*right_beam_first=*/false);
  sequence.beams = {oculus_bearings(buffered.read(starts[&usual - records.data()], kOculusHead), usual.beams), 0};
  if (cut_off) sequence.warnings.push_back(cut_off_note(*file, records.size()));
  return sequence;
}

}  // namespace driftlab::io
