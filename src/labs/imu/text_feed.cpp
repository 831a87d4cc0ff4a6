#include "labs/imu/text_feed.hpp"

#include <utility>

namespace driftlab::imu_lab {
namespace {

constexpr std::size_t kLongestLine = 2000;
constexpr std::size_t kRecentLines = 14;
/// A cycle shows within the first. Lines that have none are judged by their width after it.
constexpr std::size_t kLinesForCycle = 200;
constexpr std::size_t kRowsBetweenGuesses = 8;

}  // namespace

void TextFeed::retune(const io::ImuHints& hints) {
  if (std::exchange(hints_, hints) == hints || rows_.size() < 2) return;
  recording_->mapping.reset();
  next_guess_ = 0;
  map_rows();
}

void TextFeed::reopen() {
  partial_line_.clear();
  unread_.clear();
  recent_.clear();
}

void TextFeed::leave() {
  recording_->mapping.reset();
  recording_->has_gyro = true;
  layout_.reset();
  rows_ = {};
}

void TextFeed::map_rows() {
  io::ImuRecording& recording = *recording_;
  const auto& known = recording.mapping;
  const bool open = !known || recording.asks() || !known->confirmed || !known->doubts.empty();
  if (open && rows_.size() >= next_guess_) {
    next_guess_ = rows_.size() + std::max(kRowsBetweenGuesses, rows_.size() / 30);
    io::ImuMapping guess = io::map_imu(rows_, hints_);
    if (!known || !known->reads_like(guess)) {
      // Only the samples of these rows are made anew. What an earlier sketch sent stays.
      if (recording.samples.size() > first_sample_) ++revision_;
      recording.cut_to(first_sample_);
      mapped_rows_ = 0;
    }
    recording.mapping = std::move(guess);
  }
  if (known && !recording.asks()) recording.add_rows(rows_, std::exchange(mapped_rows_, rows_.size()));
}

void TextFeed::take_line(io::PrintedLine line) {
  if (rows_.size() >= io::ImuRecording::kMostSamples) return;
  if (layout_ && layout_->take(line, rows_)) {
    unread_.clear();
    return;
  }
  // The first lines, or those of another sketch.
  unread_.push_back(std::move(line));
  auto layout = io::PrintedLayout::of_cycle(unread_);
  const bool enough = unread_.size() >= kLinesForCycle;
  if (!layout && enough) layout = io::PrintedLayout::of_width(unread_);
  if (layout) {
    layout_ = std::move(layout);
    rows_ = layout_->no_rows("the port");
    first_sample_ = recording_->samples.size();
    for (const io::PrintedLine& early : unread_) layout_->take(early, rows_);
    recording_->mapping.reset();
    next_guess_ = 0;
    unread_.clear();
  }
  if (enough) unread_.clear();
}

void TextFeed::take(std::string_view bytes, double since, double now) {
  const auto ends = static_cast<double>(std::count(bytes.begin(), bytes.end(), '\n'));
  double ended = 0;
  for (const char byte : bytes) {
    if (byte != '\n') {
      if (partial_line_.size() < kLongestLine) partial_line_ += byte;
      continue;
    }
    io::PrintedLine line = io::parse_printed_line(partial_line_, ++lines_);
    recent_.push_back(std::exchange(partial_line_, {}));
    if (recent_.size() > kRecentLines) recent_.pop_front();
    // Lines that come together were printed one after the other.
    line.stamp = now - std::min(now - since, 0.1 * ends) * (1 - ++ended / ends);
    take_line(std::move(line));
  }
  if (rows_.size() >= 2) map_rows();
}

}  // namespace driftlab::imu_lab
