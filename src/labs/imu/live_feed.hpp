#pragma once

#include "labs/imu/sources.hpp"
#include "labs/imu/text_feed.hpp"

namespace driftlab::imu_lab {

/// Fills a recording from a serial port: from the firmware's frames, or else from lines of text. A virtual board's
/// sensor is here too, since its truth is.
class LiveFeed : public Port {
 public:
  /// The recording has to outlive it.
  LiveFeed(io::ImuRecording& recording, const Parameters& parameters, std::uint32_t seed);

  std::string receive(std::string_view bytes, double clock) override;
  void notice(const std::string& event, double clock) override;
  std::string take_rows(bool with_header) override;
  std::array<double, 6> sense(double time) override;

  void retune(const Parameters& parameters);
  [[nodiscard]] sim::HeldImu& hand() { return hand_; }

  [[nodiscard]] const TextFeed& text() const { return text_; }
  /// The next baud rate to try, if what comes in at this one is garbled and some are untried.
  std::optional<std::string> next_baud();
  /// Why no samples are coming, and what to do; nothing if they are.
  [[nodiscard]] std::optional<std::pair<std::string, std::string>> trouble() const;
  /// "MPU-6050 at 120 Hz: 0 lost, 0 CRC errors."
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] Json counts() const;

 private:
  enum class State { kClosed, kOpen, kUnplugged };

  void take_frames(std::string_view bytes);
  [[nodiscard]] bool is_garbled() const;
  [[nodiscard]] std::optional<std::pair<std::string, std::string>> phone_trouble(double quiet) const;
  /// What the board has to be told, to stream at the wanted rate.
  std::string orders();
  [[nodiscard]] double recent_rate() const;

  io::ImuRecording* recording_;
  std::uint16_t rate_ = 0;
  std::string baud_;
  State state_ = State::kClosed;
  double clock_ = 0;
  double opened_at_ = 0;
  double last_sample_at_ = 0;
  double ordered_at_ = -HUGE_VAL;
  std::size_t taken_ = 0;

  io::BoardStream stream_;
  std::size_t bytes_ = 0;  ///< since the port was opened, as is the next
  std::size_t garbled_ = 0;

  std::vector<std::string> tried_bauds_;
  TextFeed text_;

  sim::HeldImu hand_;
  std::deque<std::pair<double, io::ImuRecording::Truth>> sensed_;
  std::optional<ImuSample> last_sensed_;
};

}  // namespace driftlab::imu_lab
