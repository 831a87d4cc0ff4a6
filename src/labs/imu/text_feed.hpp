#pragma once

#include "driftlab/io/imu/imu_recording.hpp"
#include "driftlab/io/text/printed_lines.hpp"

namespace driftlab::imu_lab {

/// Fills a recording from what a user's own sketch prints. A guess about the numbers stays open until the board's
/// motion has borne it out; if it changes, the samples so far are made anew.
class TextFeed {
 public:
  /// The recording has to outlive it.
  explicit TextFeed(io::ImuRecording& recording) : recording_(&recording) {}

  /// Bytes that came between two times.
  void take(std::string_view bytes, double since, double now);
  void retune(const io::ImuHints& hints);
  /// The port was opened again.
  void reopen();
  /// The board runs the firmware now. What its own sketch said stays.
  void leave();

  [[nodiscard]] const io::NumberRows& rows() const { return rows_; }
  /// It changes when samples that were there have been replaced.
  [[nodiscard]] std::size_t revision() const { return revision_; }
  /// The last few lines, as they came.
  [[nodiscard]] const std::deque<std::string>& recent() const { return recent_; }

 private:
  void take_line(io::PrintedLine line);
  void map_rows();

  io::ImuRecording* recording_;
  io::ImuHints hints_;
  std::string partial_line_;
  std::size_t lines_ = 0;
  std::deque<std::string> recent_;
  std::vector<io::PrintedLine> unread_;  ///< since the last whole sample
  std::optional<io::PrintedLayout> layout_;
  io::NumberRows rows_;
  std::size_t first_sample_ = 0;  ///< that the first row gave
  std::size_t mapped_rows_ = 0;
  std::size_t next_guess_ = 0;
  std::size_t revision_ = 0;
};

}  // namespace driftlab::imu_lab
