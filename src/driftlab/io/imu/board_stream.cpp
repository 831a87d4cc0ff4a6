#include "driftlab/io/imu/board_stream.hpp"

#include <array>
#include <utility>

#include "driftlab/core/angle.hpp"

namespace driftlab::io {
namespace {

namespace protocol = driftlab_protocol;

constexpr std::size_t kMostUnscaled = 1000;

bool is_usable(const protocol::Info& info) {
  return info.accel_counts > 0 && info.gyro_counts > 0 && info.rate > 0;
}

}  // namespace

void BoardStream::reopen(double seconds) {
  decoder_ = {};
  info_.reset();
  unscaled_.clear();
  heard_ = false;
  pause_ = pause_.value_or(0) + seconds;
}

void BoardStream::take_sample(const protocol::Sample& sample, const protocol::Info& info,
                              std::vector<BoardSample>& samples) {
  if (!last_) {
    micros_ = sample.micros;
    triggers_ = sample.triggers;
  } else {
    // Unsigned differences ride over the wrapping of each counter. If they disagree, the board has restarted.
    const std::uint32_t elapsed = sample.micros - last_->micros;
    const auto ticks = static_cast<std::uint16_t>(sample.sequence - last_->sequence);
    const auto triggers = static_cast<std::uint16_t>(sample.triggers - last_->triggers);
    const bool follows = !pause_ && elapsed < 1U << 31U && ticks >= triggers && ticks > 0 &&
                         std::abs(elapsed * 1e-6 * protocol::kTriggerRate - triggers) < 1.5;
    if (follows) lost_ += ticks - 1;
    if (!follows && !pause_) ++restarts_;
    micros_ += follows ? elapsed : static_cast<std::uint64_t>(1e6 * std::max(pause_.value_or(0), 1.0));
    triggers_ += follows ? triggers : 1;
  }
  last_ = sample;
  pause_.reset();
  BoardSample scaled{{static_cast<double>(micros_) / 1e6}, triggers_};
  for (int axis = 0; axis < 3; ++axis) {
    scaled.measurement.accel[axis] = sample.accel[axis] * kStandardGravity / info.accel_counts;
    scaled.measurement.gyro[axis] = sample.gyro[axis] * 1000 * kDegree / info.gyro_counts;
  }
  samples.push_back(scaled);
}

void BoardStream::take_frame(std::vector<BoardSample>& samples) {
  protocol::Info info{};
  protocol::Sample sample{};
  if (decoder_.type() == protocol::kInfo && decoder_.read(info) && is_usable(info)) {
    info_ = info;
    protocol::FullInfo full{};
    identity_ = decoder_.read(full) ? full.identity : 0;
  } else if (decoder_.type() == protocol::kSample && decoder_.read(sample)) {
    if (unscaled_.size() == kMostUnscaled) unscaled_.clear();
    unscaled_.push_back(sample);
  } else {
    return;  // A later version may have other frames.
  }
  heard_ = true;
  if (!info_) return;
  for (const protocol::Sample& waiting : std::exchange(unscaled_, {})) take_sample(waiting, *info_, samples);
}

std::vector<BoardSample> BoardStream::take(std::string_view bytes) {
  std::vector<BoardSample> samples;
  for (const char byte : bytes) {
    const protocol::Decoder::Result result = decoder_.take(static_cast<std::uint8_t>(byte));
    if (result == protocol::Decoder::kFrame) take_frame(samples);
    // What comes before the first frame is the noise of booting, or half a frame.
    if (result == protocol::Decoder::kDamage && heard_) ++damaged_;
  }
  return samples;
}

std::string command_frame(protocol::Type type, std::optional<std::uint16_t> argument) {
  std::array<std::uint8_t, protocol::kLongestFrame> frame{};
  const std::uint16_t value = argument.value_or(0);
  return {frame.begin(), frame.begin() + protocol::encode(type, &value, argument ? sizeof value : 0, frame.data())};
}

}  // namespace driftlab::io
