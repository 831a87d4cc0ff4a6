#pragma once

#include <array>
#include <string>

#include "driftlab_imu/protocol.h"

namespace driftlab::testing {

inline std::string frame_of(std::uint8_t type, const void* payload, std::size_t size) {
  std::array<std::uint8_t, driftlab_protocol::kLongestFrame> frame{};
  return {frame.begin(), frame.begin() + driftlab_protocol::encode(type, payload, size, frame.data())};
}

/// An MPU-6050 at 120 Hz.
inline std::string info_frame(std::uint8_t fault = 0, std::uint16_t rate = 120) {
  const driftlab_protocol::Info info{1, driftlab_protocol::kMpu6050, fault, 1, rate, 8192, 16400};
  return frame_of(driftlab_protocol::kInfo, &info, sizeof info);
}

/// Lying flat, with the tick's last digits in the gyro's x.
inline std::string sample_frame(std::uint64_t tick) {
  const driftlab_protocol::Sample sample{static_cast<std::uint16_t>(tick),
                                         static_cast<std::uint32_t>(tick * 1000000 / 120),
                                         static_cast<std::uint16_t>(tick / 4),
                                         {0, 0, 8192},
                                         {static_cast<std::int16_t>(tick % 1000), 0, 0}};
  return frame_of(driftlab_protocol::kSample, &sample, sizeof sample);
}

}  // namespace driftlab::testing
