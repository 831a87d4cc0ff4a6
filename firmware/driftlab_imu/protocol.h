#pragma once

// The serial protocol, version 1, as docs/arduino.md describes it. The firmware and the engine both compile this file,
// so it keeps to C++11 and needs no library.

#include <stdint.h>

namespace driftlab_protocol {

constexpr uint8_t kVersion = 1;
constexpr uint32_t kBaud = 115200;
constexpr uint16_t kTriggerRate = 30;  // Hz
constexpr uint16_t kDefaultRate = 120;
constexpr uint16_t kFastestRate = 360;

constexpr bool is_valid_rate(uint16_t rate) {
  return rate >= kTriggerRate && rate <= kFastestRate && rate % kTriggerRate == 0;
}

enum Type : uint8_t { kInfo = 0x01, kSample = 0x02, kIdentify = 0x81, kStart = 0x82, kStop = 0x83, kSetRate = 0x84 };
enum Sensor : uint8_t { kNoSensor = 0, kSparkFun = 1, kMpu6050 = 2 };
enum Fault : uint8_t { kNoFault = 0, kSensorMissing = 1, kBusStuck = 2 };

// Both ends are little-endian, so a packed struct is its own encoding. Later versions may only add fields at the end.

struct __attribute__((packed)) Info {
  uint8_t version;
  uint8_t sensor;
  uint8_t fault;
  uint8_t streaming;
  uint16_t rate;          // Hz
  uint16_t accel_counts;  // in 1 g
  uint16_t gyro_counts;   // in 1000 degrees a second
};

/// An Info as the firmware sends it. The first release's had no more than `info`.
struct __attribute__((packed)) FullInfo {
  Info info;
  uint8_t identity;  // the WHO_AM_I of what answered at the MPU-6050's address, or 0
};

/// A moment at which a sample is due. These are the first fields of that sample.
struct Tick {
  uint16_t sequence;
  uint32_t micros;
  uint16_t triggers;
};

struct __attribute__((packed)) Sample {
  uint16_t sequence;  // counts the timer's ticks, so a gap is a lost sample
  uint32_t micros;    // of the tick
  uint16_t triggers;  // pulses so far, this tick's included
  int16_t accel[3];
  int16_t gyro[3];
};

constexpr uint8_t kLongestPayload = 48;
/// The type, the payload and the CRC; one byte of stuffing; and a zero at either end.
constexpr uint8_t kLongestFrame = 1 + kLongestPayload + 2 + 1 + 2;

/// CRC-16 with the polynomial 0x1021, from 0xFFFF, not reflected.
inline uint16_t crc16(const uint8_t* bytes, uint8_t count) {
  uint16_t crc = 0xFFFF;
  for (uint8_t i = 0; i < count; ++i) {
    uint8_t x = (crc >> 8) ^ bytes[i];
    x ^= x >> 4;
    crc =
        static_cast<uint16_t>(crc << 8) ^ static_cast<uint16_t>(uint16_t{x} << 12) ^ static_cast<uint16_t>(x << 5) ^ x;
  }
  return crc;
}

/// Fills `frame`, which has room for kLongestFrame, and returns its length. Zeros inside are stuffed away (COBS), and
/// each frame has its own zero at both ends: damage to one frame can then never cost the next.
inline uint8_t encode(uint8_t type, const void* payload, uint8_t size, uint8_t* frame) {
  uint8_t* const body = frame + 2;
  body[0] = type;
  for (uint8_t i = 0; i < size; ++i) body[1 + i] = static_cast<const uint8_t*>(payload)[i];
  const uint16_t crc = crc16(body, size + 1);
  body[size + 1] = crc & 0xFF;
  body[size + 2] = crc >> 8;
  const uint8_t end = size + 5;
  frame[0] = frame[1] = frame[end] = 0;
  // Each zero, and the byte before the body, becomes the distance to the next zero.
  for (uint8_t i = end - 1, next = end; i >= 1; --i) {
    if (frame[i] != 0) continue;
    frame[i] = next - i;
    next = i;
  }
  return end + 1;
}

class Decoder {
 public:
  enum Result : uint8_t { kNothing, kFrame, kDamage };

  /// After kFrame, the three below describe it until the next byte.
  Result take(uint8_t byte) {
    if (byte != 0) {
      if (held_ < sizeof bytes_) bytes_[held_] = byte;
      if (held_ <= sizeof bytes_) ++held_;
      return kNothing;
    }
    length_ = held_;
    held_ = 0;
    return length_ == 0 ? kNothing : unstuff() ? kFrame : kDamage;
  }

  uint8_t type() const { return bytes_[1]; }
  uint8_t size() const { return length_ - 4; }

  /// False if the payload is too short for it.
  template <class Payload>
  bool read(Payload& payload) const {
    if (size() < sizeof payload) return false;
    __builtin_memcpy(&payload, bytes_ + 2, sizeof payload);
    return true;
  }

 private:
  bool unstuff() {
    if (length_ < 4 || length_ > sizeof bytes_) return false;
    for (uint8_t at = 0; at < length_;) {
      const uint8_t distance = bytes_[at];
      if (distance > length_ - at) return false;
      bytes_[at] = 0;
      at += distance;
    }
    return crc16(bytes_ + 1, length_ - 3) == (bytes_[length_ - 2] | uint16_t{bytes_[length_ - 1]} << 8);
  }

  uint8_t bytes_[kLongestFrame - 2] = {};
  uint8_t held_ = 0;
  uint8_t length_ = 0;
};

}  // namespace driftlab_protocol
