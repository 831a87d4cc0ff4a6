#pragma once

// What the firmware does on any board. The sketch first defines the namespaces uart, i2c and pacer for its own.

#include "protocol.h"
#include "sensors.h"

namespace streamer {

namespace protocol = driftlab_protocol;

/// The sensor is checked or looked for, and an Info is sent, this often.
constexpr uint32_t kCheckMicros = 500000;
/// A gyro takes some tens of milliseconds to start.
constexpr uint32_t kSettleMicros = 100000;

static Imu imu;
static protocol::Decoder commands;
static uint16_t rate = protocol::kDefaultRate;
static bool streaming = true;
static bool settled;
static bool just_found;  ///< which takes a while, so `now` is out of date
static uint32_t now;
static uint32_t checked_at;

inline void send_frame(uint8_t type, const void* payload, uint8_t size) {
  uint8_t frame[protocol::kLongestFrame];
  uart::send(frame, protocol::encode(type, payload, size, frame));
}

inline void send_info() {
  const protocol::Fault fault = imu.kind() != protocol::kNoSensor ? protocol::kNoFault
                                : i2c::stuck                      ? protocol::kBusStuck
                                                                  : protocol::kSensorMissing;
  const protocol::FullInfo info{
      {protocol::kVersion, imu.kind(), fault, streaming, rate, imu.accel_counts(), imu.gyro_counts()}, imu.identity()};
  send_frame(protocol::kInfo, &info, sizeof info);
}

inline void find_sensor() {
  imu.find(rate);
  just_found = true;
  settled = false;
}

/// Every command, known or not, is answered with an Info.
inline void obey() {
  uint16_t wanted = 0;
  if (commands.type() == protocol::kStart) streaming = true;
  if (commands.type() == protocol::kStop) streaming = false;
  if (commands.type() == protocol::kSetRate && commands.read(wanted) && protocol::is_valid_rate(wanted) &&
      wanted != rate) {
    rate = wanted;
    pacer::set_rate(rate);
    find_sensor();
  }
  send_info();
}

inline void on_tick(const protocol::Tick& tick) {
  now = tick.micros;
  if (just_found) checked_at = now;
  just_found = false;
  settled = settled || now - checked_at >= kSettleMicros;
  if (streaming && settled && imu.kind() != protocol::kNoSensor) {
    protocol::Sample sample{tick.sequence, tick.micros, tick.triggers, {}, {}};
    if (imu.read(sample)) {
      send_frame(protocol::kSample, &sample, sizeof sample);
    } else {
      send_info();
    }
  }
  if (now - checked_at < kCheckMicros) return;
  checked_at = now;
  if (imu.kind() == protocol::kNoSensor || !imu.check()) find_sensor();
  send_info();
}

inline void on_byte(uint8_t received) {
  if (commands.take(received) == protocol::Decoder::kFrame) obey();
}

inline void begin() {
  find_sensor();
  send_info();
}

}  // namespace streamer
