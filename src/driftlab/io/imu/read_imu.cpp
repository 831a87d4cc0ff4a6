#include "driftlab/io/imu/read_imu.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/io/imu/imu_files.hpp"
#include "driftlab/io/ros/bag_contents.hpp"
#include "driftlab/io/ros/imu_bag.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

ImuRecording from_capture(const InputFile& file, const std::string& bytes) {
  ImuRecording recording{"capture"};
  BoardStream stream;
  for (std::size_t at = 0; at < bytes.size(); at += 65536) {
    for (const BoardSample& sample : stream.take(std::string_view(bytes).substr(at, 65536))) recording.add(sample);
  }
  if (recording.samples.size() < 2) {
    const bool stuck = stream.info().value().fault == driftlab_protocol::kBusStuck;
    throw InputError(file.name(),
                     fmt::format("the board sent no samples ({})",
                                 stuck ? "its I2C bus was stuck" : "it found no sensor, or was stopped"),
                     "Check the wiring, and capture again");
  }
  if (stream.lost() + stream.damaged() + stream.restarts() > 0) {
    recording.warnings.push_back(fmt::format("The capture has {}, {} and {}.", counted(stream.lost(), "lost sample"),
                                             counted(stream.damaged(), "CRC error"),
                                             counted(stream.restarts(), "restart")));
  }
  return recording;
}

/// Raw counts at the end of their range mean that the sensor was driven past it.
void warn_of_clipping(const NumberRows& rows, ImuRecording& recording) {
  const ImuColumns& columns = recording.mapping.value().columns;
  std::size_t clipped = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto at_limit = [&](std::size_t column) {
      return rows.at(row, column) == 32767 || rows.at(row, column) == -32768;
    };
    const auto any = [&](const std::optional<Triple>& axes) {
      return axes && std::any_of(axes->begin(), axes->end(), at_limit);
    };
    clipped += any(columns.accel) || any(columns.gyro) ? 1 : 0;
  }
  if (clipped > 0) {
    recording.warnings.push_back(fmt::format(
        "In {} of {} rows the sensor was past its range, which no filter can make good.", clipped, rows.size()));
  }
}

/// A coarse clock, or a link that sends in batches, gives many samples one time. They were taken one after another.
void spread_shared_times(ImuRecording& recording) {
  std::deque<ImuSample>& samples = recording.samples;
  std::size_t shared = 0;
  for (std::size_t i = 1; i < samples.size(); ++i)
    shared += samples[i].time == samples[i - 1].time && samples[i].accel != samples[i - 1].accel ? 1 : 0;
  if (3 * shared < samples.size()) return;
  const double usual = recording.duration() / static_cast<double>(samples.size());
  for (std::size_t first = 0, end = 0; first < samples.size(); first = end) {
    while (end < samples.size() && samples[end].time == samples[first].time) ++end;
    const auto count = static_cast<double>(end - first);
    const double step =
        end < samples.size() ? std::min((samples[end].time - samples[first].time) / count, 3 * usual) : usual;
    for (std::size_t i = first + 1; i < end; ++i) samples[i].time = samples[i - 1].time + step;
  }
  recording.warnings.emplace_back("Many samples share a time, so they were spread evenly up to the next.");
}

}  // namespace

ImuRecording read_imu(const InputFiles& files, const ImuHints& hints) {
  if (const SortedFiles bags(files, {FileKind::kBag, FileKind::kBagSidecar}); has_bag(bags))
    return read_imu_bag(bags, hints.topic);
  if (const auto bytes = read_board_capture(files)) return from_capture(*files[0], *bytes);
  ImuRecording recording{"file"};
  const NumberRows rows = read_imu_rows(files, recording.warnings);
  recording.mapping = map_imu(rows, hints);
  recording.preview = preview_imu(rows, *recording.mapping, hints.columns);
  if (recording.asks()) return recording;
  recording.add_rows(rows, 0);
  if (recording.samples.size() < 2) {
    throw InputError(rows.name,
                     "fewer than two rows have a plain number in each of " + to_text(recording.mapping->columns),
                     "Look for an empty column or units in the cells, or set columns");
  }
  if (recording.duration() <= 0) throw InputError(rows.name, "its time never moves on", "Check the file, or set rate");
  spread_shared_times(recording);
  if (!rows.odd_lines.empty()) {
    recording.warnings.push_back(fmt::format("Left out {} with more or fewer numbers than the rest, from line {} on.",
                                             counted(rows.odd_lines.size(), "line"), rows.odd_lines[0]));
  }
  warn_of_clipping(rows, recording);
  return recording;
}

}  // namespace driftlab::io
