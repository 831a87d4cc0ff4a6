#include "labs/imu/live_feed.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "driftlab/io/text/text.hpp"

namespace driftlab::imu_lab {
namespace {

namespace protocol = driftlab_protocol;

constexpr std::size_t kLongestLine = 2000;
constexpr std::size_t kLinesToJudge = 15;
/// An old bootloader takes two seconds to start the sketch.
constexpr double kPatience = 4;
constexpr double kOrderEvery = 0.3;

bool is_garbage(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 127 || (code < 32 && std::isspace(code) == 0);
}

}  // namespace

LiveFeed::LiveFeed(io::ImuRecording& recording, const Parameters& parameters, std::uint32_t seed)
    : recording_(&recording),

      hand_(errors_of(parameters), seed) {
  retune(parameters);
  hand_.begin(sim::HeldImu::Routine::kWave);
}

void LiveFeed::retune(const Parameters& parameters) {
  rate_ = static_cast<std::uint16_t>(parameters.number("board_rate"));
  baud_ = parameters.text("baud");
  hand_.set_errors(errors_of(parameters));
  if (std::exchange(hints_, hints_of(parameters)) == hints_ || rows_.size() == 0) return;
  recording_->mapping.reset();
  next_guess_ = 0;
  map_text();
}

void LiveFeed::notice(const std::string& event, double clock) {
  if (event == "garbled") {
    bytes_ += 20;
    garbled_ += 20;
  } else if (event == "open") {
    stream_.reopen(clock - std::max(last_sample_at_, opened_at_));
    state_ = State::kOpen;
    opened_at_ = clock;
    bytes_ = garbled_ = 0;
    partial_line_.clear();
    first_lines_.clear();
  } else if (event != "tick") {
    state_ = event == "unplugged" ? State::kUnplugged : State::kClosed;
  }
  clock_ = clock;
}

std::array<double, 6> LiveFeed::sense(double time) {
  // Two chips are read a moment apart, and have to feel the same.
  if (!last_sensed_ || std::abs(time - last_sensed_->time) > 0.001) {
    last_sensed_ = hand_.read(time, 1.0 / rate_);
    sensed_.emplace_back(time, io::ImuRecording::Truth{hand_.attitude().cast<float>(), hand_.position().cast<float>()});
    if (sensed_.size() > 1000) sensed_.pop_front();
  }
  const auto& [when, a, g] = *last_sensed_;
  return {a.x(), a.y(), a.z(), g.x(), g.y(), g.z()};
}

void LiveFeed::take_frames(std::string_view bytes) {
  for (const io::BoardSample& sample : stream_.take(bytes)) {
    if (recording_->mapping) {
      // The board now runs the firmware. What its own sketch said stays.
      recording_->mapping.reset();
      recording_->has_gyro = true;
      rows_ = {};
    }
    recording_->add(sample);
    while (sensed_.size() > 1 && sensed_[0].first < sample.measurement.time) sensed_.pop_front();
    if (!sensed_.empty()) recording_->truth.resize(recording_->samples.size(), sensed_[0].second);
  }
}

void LiveFeed::map_text() {
  io::ImuRecording& recording = *recording_;
  if ((!recording.mapping || recording.asks()) && rows_.size() >= next_guess_) {
    next_guess_ = rows_.size() + std::max(kLinesToJudge, rows_.size() / 20);
    // Only the samples of these rows are made anew. What an earlier sketch sent stays.
    if (recording.samples.size() > text_start_) ++revision_;
    recording.cut_to(text_start_);
    recording.mapping = io::map_imu(rows_, hints_);
    taken_ = std::min(taken_, text_start_);
    mapped_rows_ = 0;
  }
  if (!recording.mapping || recording.asks()) return;
  recording.add_rows(rows_, std::exchange(mapped_rows_, rows_.size()));
}

void LiveFeed::take_text(std::string_view bytes, double since) {
  const auto ends = static_cast<double>(std::count(bytes.begin(), bytes.end(), '\n'));
  double ended = 0;
  for (const char byte : bytes) {
    if (byte != '\n') {
      if (partial_line_.size() < kLongestLine) partial_line_ += byte;
      continue;
    }
    io::PrintedLine line = io::parse_printed_line(std::exchange(partial_line_, {}));
    // Lines that come together were printed one after the other.
    line.stamp = clock_ - std::min(clock_ - since, 0.1 * ends) * (1 - ++ended / ends);
    if (rows_.width > 0 && rows_.size() < io::ImuRecording::kMostSamples) rows_.add(line, ++lines_);
    if (line.numbers.size() == rows_.width) first_lines_.clear();
    if (line.numbers.size() >= 3 && line.numbers.size() != rows_.width) first_lines_.push_back(std::move(line));
    if (first_lines_.size() < kLinesToJudge) continue;
    // The first lines, or those of another sketch.
    rows_ = io::rows_like(first_lines_, "the port");
    text_start_ = recording_->samples.size();
    for (const io::PrintedLine& early : std::exchange(first_lines_, {})) rows_.add(early, ++lines_);
    recording_->mapping.reset();
    next_guess_ = 0;
  }
  if (rows_.size() >= 2) map_text();
}

std::string LiveFeed::orders() {
  const auto& info = stream_.info();
  if (!info || (info->rate == rate_ && info->streaming != 0) || clock_ - ordered_at_ < kOrderEvery) return "";
  ordered_at_ = clock_;
  return io::command_frame(protocol::kSetRate, rate_) + io::command_frame(protocol::kStart);
}

std::string LiveFeed::receive(std::string_view bytes, double clock) {
  const double since = std::max(last_sample_at_, opened_at_);
  clock_ = clock;
  bytes_ += bytes.size();
  garbled_ += static_cast<std::size_t>(std::count_if(bytes.begin(), bytes.end(), is_garbage));
  const std::size_t before = recording_->samples.size() + rows_.size();
  take_frames(bytes);
  // Nothing is ever sent to a sketch that is not ours.
  if (!stream_.heard()) take_text(bytes, since);
  if (recording_->samples.size() + rows_.size() != before) last_sample_at_ = clock;
  return orders();
}

std::string LiveFeed::take_rows(bool with_header) {
  return recording_->to_csv(std::exchange(taken_, recording_->samples.size()), with_header);
}

std::optional<std::pair<std::string, std::string>> LiveFeed::trouble() const {
  if (state_ == State::kUnplugged) return {{"The board is unplugged", "Plug it in again, and the recording goes on."}};
  if (state_ == State::kClosed) {
    if (!recording_->samples.empty()) return {{"Disconnected", "What was read is still here. Press Connect to go on."}};
    return {{"Plug in an Uno or a Nano with an IMU, and press Connect",
             "The first time, press Flash firmware instead. Or connect a sketch of your own that prints lines of "
             "numbers."}};
  }
  if (const auto& info = stream_.info(); info && info->fault != protocol::kNoFault) {
    if (info->fault == protocol::kBusStuck)
      return {{"The I²C bus is stuck",
               "Look for a short on A4 or A5, or missing pull-ups. The board tries again twice a second."}};
    return {{"The board finds no sensor",
             "Check its power and ground, SDA to A4 and SCL to A5. The board tries again twice a second."}};
  }
  const double quiet = clock_ - std::max(last_sample_at_, opened_at_);
  if (last_sample_at_ > opened_at_ && quiet < kPatience) return std::nullopt;
  if (!stream_.heard() && bytes_ > 150 && 4 * garbled_ > bytes_ && quiet > 1.5) {
    return {
        {"What comes in is garbled: the baud rate is probably wrong",
         fmt::format("It is set to {}. Choose the one in your sketch's Serial.begin; Driftlab's firmware uses 115200.",
                     baud_)}};
  }
  if (quiet < kPatience) return {{"Waiting for the board", "It restarts when the port is opened."}};
  if (bytes_ > 0 && !stream_.heard() && last_sample_at_ <= opened_at_) {
    return {{"The board sends no rows of numbers",
             "Press Flash firmware, or have your sketch print a line of three or more numbers for each sample."}};
  }
  return {{"The board is silent", "Press Flash firmware, or check that this is the right port."}};
}

double LiveFeed::recent_rate() const {
  const io::ImuRecording& recording = *recording_;
  const std::size_t first = recording.count_until(recording.duration() - 2);
  if (first + 1 >= recording.samples.size()) return 0;
  return static_cast<double>(recording.samples.size() - 1 - first) /
         std::max(recording.duration() - recording.since_start(first), 1e-9);
}

std::string LiveFeed::describe() const {
  if (recording_->mapping) {
    return fmt::format("Text at {:.0f} Hz, {} left out. {}", recent_rate(), io::counted(rows_.odd_lines.size(), "line"),
                       recording_->mapping->describe());
  }
  const bool sparkfun = stream_.info() && stream_.info()->sensor == protocol::kSparkFun;
  return fmt::format("{} at {:.0f} Hz: {} lost, {}.", sparkfun ? "SparkFun 6DOF" : "MPU-6050", recent_rate(),
                     stream_.lost(), io::counted(stream_.damaged(), "CRC error"));
}

Json LiveFeed::counts() const {
  return {{"lost_samples", stream_.lost()}, {"crc_errors", stream_.damaged()}, {"restarts", stream_.restarts()}};
}

}  // namespace driftlab::imu_lab
