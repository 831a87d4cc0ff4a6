#pragma once

// The host's end of the firmware's protocol.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "driftlab/core/imu_sample.hpp"
#include "driftlab_imu/protocol.h"

namespace driftlab::io {

struct BoardSample {
  /// On the board's clock, carried on through its wrapping round and through restarts.
  ImuSample measurement;
  std::uint64_t triggers = 0;  ///< carried on likewise
};

class BoardStream {
 public:
  /// Bytes may be split anywhere.
  std::vector<BoardSample> take(std::string_view bytes);
  /// The port was opened again after `seconds`. The board may have restarted, and says something unreadable first.
  void reopen(double seconds);

  /// The latest, if one has come since the port was opened.
  [[nodiscard]] const std::optional<driftlab_protocol::Info>& info() const { return info_; }
  /// What a sensor that the firmware cannot drive answered to WHO_AM_I; else 0.
  [[nodiscard]] std::uint8_t identity() const { return identity_; }
  /// Whether a sound frame has come.
  [[nodiscard]] bool heard() const { return heard_; }
  [[nodiscard]] std::size_t lost() const { return lost_; }
  /// Stretches that failed their CRC or their framing.
  [[nodiscard]] std::size_t damaged() const { return damaged_; }
  [[nodiscard]] std::size_t restarts() const { return restarts_; }

 private:
  void take_frame(std::vector<BoardSample>& samples);
  void take_sample(const driftlab_protocol::Sample& sample, const driftlab_protocol::Info& info,
                   std::vector<BoardSample>& samples);

  driftlab_protocol::Decoder decoder_;
  std::optional<driftlab_protocol::Info> info_;
  std::vector<driftlab_protocol::Sample> unscaled_;  ///< waiting for an Info
  std::optional<driftlab_protocol::Sample> last_;
  std::optional<double> pause_;  ///< s, if the next sample does not follow on from the last
  std::uint64_t micros_ = 0;
  std::uint64_t triggers_ = 0;
  std::uint8_t identity_ = 0;
  bool heard_ = false;
  std::size_t lost_ = 0;
  std::size_t damaged_ = 0;
  std::size_t restarts_ = 0;
};

std::string command_frame(driftlab_protocol::Type type, std::optional<std::uint16_t> argument = {});

}  // namespace driftlab::io
