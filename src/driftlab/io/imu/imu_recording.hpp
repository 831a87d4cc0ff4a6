#pragma once

#include <deque>

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/io/columns/preview.hpp"
#include "driftlab/io/imu/board_stream.hpp"
#include "driftlab/io/imu/imu_mapping.hpp"

namespace driftlab::io {

/// Uncalibrated samples in SI units, in order of time, from whatever source.
struct ImuRecording {
  /// Eighteen hours at 120 Hz. With its estimates, a sample takes about 220 bytes.
  static constexpr std::size_t kMostSamples = 8'000'000;

  /// For scoring and showing only.
  struct Truth {
    alignas(kAlignmentOf<Eigen::Quaternionf>) Eigen::Quaternionf attitude;  ///< NaN where it is not known
    Eigen::Vector3f position;                                               ///< likewise
    bool scored = true;
  };

  std::string source;  ///< simulation, file, bag, capture, virtual or serial
  std::deque<ImuSample> samples;
  std::deque<Truth> truth;               ///< one a sample, or none
  std::deque<std::uint32_t> triggers;    ///< likewise
  std::deque<Eigen::Vector3f> magnetic;  ///< likewise; in the log's own unit, and NaN where there is none
  bool has_gyro = true;
  std::optional<ImuMapping> mapping;    ///< if it came as text
  std::optional<TablePreview> preview;  ///< of a file's rows
  std::vector<std::string> warnings;

  std::size_t unreadable = 0;        ///< rows
  std::size_t first_unreadable = 0;  ///< line
  std::size_t clock_resets = 0;
  double clock_shift = 0;
  std::string topic;  ///< of a bag

  [[nodiscard]] double since_start(std::size_t sample) const { return samples[sample].time - samples[0].time; }
  [[nodiscard]] double duration() const { return samples.empty() ? 0 : since_start(samples.size() - 1); }
  /// How many samples there are up to `time` after the first.
  [[nodiscard]] std::size_t count_until(double time) const;
  [[nodiscard]] bool asks() const { return mapping && !mapping->questions.empty(); }

  /// A clock that goes back is carried on from where it was. False if the recording is full.
  bool add(ImuSample sample);
  void add(const BoardSample& sample);
  /// Keeps the first samples, and forgets the faults of the rest.
  void cut_to(std::size_t count);
  /// Through `mapping`.
  void add_rows(const NumberRows& rows, std::size_t first);

  /// Samples from `first` on, as CSV that this lab reads.
  [[nodiscard]] std::string to_csv(std::size_t first, bool with_header) const;
  [[nodiscard]] std::vector<std::string> all_warnings() const;
};

/// Its roles are those of the user's `list`, or else of the mapping.
TablePreview preview_imu(const NumberRows& rows, const ImuMapping& mapping, const std::string& list);

}  // namespace driftlab::io
