#include "labs/imu/live_feed.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "driftlab/io/text/text.hpp"

namespace driftlab::imu_lab {
namespace {

namespace protocol = driftlab_protocol;

/// An old bootloader takes two seconds to start the sketch.
constexpr double kPatience = 4;
constexpr double kOrderEvery = 0.3;

bool is_garbage(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 127 || (code < 32 && std::isspace(code) == 0);
}

}  // namespace

LiveFeed::LiveFeed(io::ImuRecording& recording, const Parameters& parameters, std::uint32_t seed)
    : recording_(&recording), text_(recording), hand_(errors_of(parameters), seed) {
  retune(parameters);
  hand_.begin(sim::HeldImu::Routine::kWave);
}

void LiveFeed::retune(const Parameters& parameters) {
  rate_ = static_cast<std::uint16_t>(parameters.number("board_rate"));
  baud_ = parameters.text("baud");
  hand_.set_errors(errors_of(parameters));
  text_.retune(hints_of(parameters));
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
    text_.reopen();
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
    if (recording_->mapping) text_.leave();
    recording_->add(sample);
    while (sensed_.size() > 1 && sensed_[0].first < sample.measurement.time) sensed_.pop_front();
    if (!sensed_.empty()) recording_->truth.resize(recording_->samples.size(), sensed_[0].second);
  }
}

bool LiveFeed::is_garbled() const {
  return state_ == State::kOpen && !stream_.heard() && bytes_ > 60 && 4 * garbled_ > bytes_ &&
         clock_ - std::max(last_sample_at_, opened_at_) > 1.5;
}

std::optional<std::string> LiveFeed::next_baud() {
  if (last_sample_at_ > opened_at_) tried_bauds_.clear();
  if (!is_garbled()) return std::nullopt;
  tried_bauds_.push_back(baud_);
  bytes_ = garbled_ = 0;
  for (const std::string& baud : baud_rates()) {
    if (std::find(tried_bauds_.begin(), tried_bauds_.end(), baud) == tried_bauds_.end()) return baud;
  }
  bytes_ = garbled_ = 100;  // It stays garbled.
  tried_bauds_.pop_back();
  return std::nullopt;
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
  const std::size_t before = recording_->samples.size() + text_.rows().size();
  take_frames(bytes);
  // Nothing is ever sent to a sketch that is not ours.
  if (!stream_.heard()) text_.take(bytes, since, clock);
  if (recording_->samples.size() + text_.rows().size() != before) last_sample_at_ = clock;
  return orders();
}

std::string LiveFeed::take_rows(bool with_header) {
  return recording_->to_csv(std::exchange(taken_, std::max(taken_, recording_->samples.size())), with_header);
}

std::optional<std::pair<std::string, std::string>> LiveFeed::phone_trouble(double quiet) const {
  if (state_ != State::kOpen)
    return {{"Press Start, and tilt your phone", "It uses this device's own motion sensors. Nothing leaves it."}};
  if (last_sample_at_ > opened_at_ && quiet < kPatience) return std::nullopt;
  if (quiet < 2) return {{"Waiting for the motion sensors", "Allow them, if the browser asks."}};
  return {{"This device reports no motion",
           "Open the page on a phone or a tablet, or allow motion sensors in the site's settings."}};
}

std::optional<std::pair<std::string, std::string>> LiveFeed::trouble() const {
  const double quiet = clock_ - std::max(last_sample_at_, opened_at_);
  if (recording_->source == "phone") return phone_trouble(quiet);
  if (state_ == State::kUnplugged) {
    return {{"The board is unplugged",
             "Plug it in again. If it does not go on by itself, as with a CH340 chip, press Connect: the recording is "
             "kept."}};
  }
  if (state_ == State::kClosed) {
    if (!recording_->samples.empty()) return {{"Disconnected", "What was read is still here. Press Connect to go on."}};
    return {
        {"Plug in a board with an IMU, and press Connect",
         "For a new Uno or Nano, press Flash firmware instead. Or connect a sketch of your own that prints lines of "
         "numbers."}};
  }
  if (const auto& info = stream_.info(); info && info->fault != protocol::kNoFault) {
    if (info->fault == protocol::kBusStuck)
      return {{"The I²C bus is stuck",
               "Look for a short on A4 or A5, or missing pull-ups. The board tries again twice a second."}};
    if (stream_.identity() != 0) {
      return {{fmt::format("The sensor calls itself 0x{:02X}, and does not work as an MPU-6050", stream_.identity()),
               "The wiring is sound. Connect a sketch from that sensor's own library, which prints its numbers."}};
    }
    return {{"The board finds no sensor",
             "Check its power and ground, SDA to A4 and SCL to A5. The board tries again twice a second."}};
  }
  if (stream_.info() && baud_ == "57600") {
    return {{"This board runs at 8 MHz, and the firmware is made for 16",
             "Its clock is wrong by half. Download the portable sketch, and upload it with the Arduino IDE."}};
  }
  if (last_sample_at_ > opened_at_ && quiet < kPatience) return std::nullopt;
  if (is_garbled()) {
    return {{"What comes in is garbled: the baud rate is probably wrong",
             fmt::format(
                 "It is set to {}, and the others are tried in turn. Or choose the one in your sketch's Serial.begin.",
                 baud_)}};
  }
  if (quiet < kPatience) return {{"Waiting for the board", "It restarts when the port is opened."}};
  if (bytes_ > 0 && !stream_.heard() && last_sample_at_ <= opened_at_) {
    return {{"The board sends no rows of numbers",
             "Press Flash firmware, or have your sketch print three or more numbers for each sample, in the same way "
             "each time."}};
  }
  return {{"The board is silent",
           "Check that this is the right port. An Uno or a Nano needs Flash firmware, and other boards the portable "
           "sketch."}};
}

double LiveFeed::recent_rate() const {
  const io::ImuRecording& recording = *recording_;
  const std::size_t first = recording.count_until(recording.duration() - 2);
  if (first + 1 >= recording.samples.size()) return 0;
  return static_cast<double>(recording.samples.size() - 1 - first) /
         std::max(recording.duration() - recording.since_start(first), 1e-9);
}

std::string LiveFeed::describe() const {
  if (recording_->source == "phone") return fmt::format("This device's sensors, at {:.0f} Hz.", recent_rate());
  if (recording_->mapping) {
    return fmt::format("Text at {:.0f} Hz, {} left out. {}", recent_rate(),
                       io::counted(text_.rows().odd_lines.size(), "line"), recording_->mapping->describe());
  }
  const bool sparkfun = stream_.info() && stream_.info()->sensor == protocol::kSparkFun;
  return fmt::format("{} at {:.0f} Hz: {} lost, {}.", sparkfun ? "SparkFun 6DOF" : "MPU-6050", recent_rate(),
                     stream_.lost(), io::counted(stream_.damaged(), "CRC error"));
}

Json LiveFeed::counts() const {
  return {{"lost_samples", stream_.lost()}, {"crc_errors", stream_.damaged()}, {"restarts", stream_.restarts()}};
}

}  // namespace driftlab::imu_lab
