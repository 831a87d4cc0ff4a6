#pragma once

#include <deque>

#include "driftlab/io/imu/board_stream.hpp"
#include "labs/monoslam/footage.hpp"

namespace driftlab::monoslam_lab {

/// Fills footage from a webcam and, if it is to have an IMU, from a board that runs Driftlab's firmware.
class LiveFootage : public Port {
 public:
  /// The footage has to outlive it.
  LiveFootage(Footage& footage, const Setup& setup, bool with_board);

  /// A frame is dropped while more than one is `waiting` to be worked on: being late is worse than a gap.
  void see(const CameraFrame& frame, std::size_t waiting);
  void clear();
  /// Why no frames are being taken, and what to do; nothing if they are.
  [[nodiscard]] std::optional<std::pair<std::string, std::string>> trouble() const;

  std::string receive(std::string_view bytes, double clock) override;
  void notice(const std::string& event, double clock) override;
  std::string take_rows(bool /*with_header*/) override { return ""; }
  std::array<double, 6> sense(double /*time*/) override { return {}; }

 private:
  Footage* footage_;
  Parameters parameters_;
  std::deque<ByteImage> images_;  ///< the latest
  std::string refusal_;
  io::BoardStream stream_;
  double host_from_board_ = HUGE_VAL;  ///< s
  double clock_ = 0;
  double ordered_at_ = -HUGE_VAL;
};

}  // namespace driftlab::monoslam_lab
