#pragma once

// The serial port, the I2C bus and the clock, on nothing but the Arduino API.

#include <Arduino.h>
#include <Wire.h>

#include "../driftlab_imu/protocol.h"

namespace uart {

inline void send(const uint8_t* bytes, uint8_t count) {
  Serial.write(bytes, count);
}

}  // namespace uart

namespace i2c {

/// The bus did not answer in time, on a core that says so.
static bool stuck;

inline void begin() {
  stuck = false;
#ifdef WIRE_HAS_TIMEOUT
  Wire.setWireTimeout(3000, true);
#endif
}

inline void pause_100_ms() {
  delay(100);
}

inline bool end(bool stop) {
  constexpr uint8_t kTimedOut = 5;
  const uint8_t status = Wire.endTransmission(stop);
  stuck = stuck || status == kTimedOut;
  return status == 0;
}

inline bool write(uint8_t device, uint8_t address, uint8_t value) {
  Wire.beginTransmission(device);
  Wire.write(address);
  Wire.write(value);
  return end(true);
}

inline bool read(uint8_t device, uint8_t address, uint8_t* bytes, uint8_t count) {
  Wire.beginTransmission(device);
  Wire.write(address);
  if (!end(false) || Wire.requestFrom(device, count) != count) return false;
  for (uint8_t i = 0; i < count; ++i) bytes[i] = Wire.read();
  return true;
}

}  // namespace i2c

namespace pacer {

/// On an ESP32, pin 8 belongs to the flash memory.
#ifdef ARDUINO_ARCH_ESP32
constexpr uint8_t kTriggerPin = 4;
#else
constexpr uint8_t kTriggerPin = 8;
#endif
constexpr uint32_t kPulseMicros = 1000;

static driftlab_protocol::Tick latest;
static uint16_t rate;
static uint16_t next_rate;
static uint32_t due_at;
static uint16_t carried;  // microseconds over `rate`, so that the mean rate is exact
static uint8_t ticks_to_trigger = 1;
static uint32_t pulsed_at;

/// It takes effect at the next trigger.
inline void set_rate(uint16_t wanted) {
  next_rate = wanted;
}

inline void begin(uint16_t wanted) {
  rate = next_rate = wanted;
  pinMode(kTriggerPin, OUTPUT);
  due_at = micros();
}

/// The latest tick, if one has come. Those that were missed are counted, but get no late pulse.
inline bool take(driftlab_protocol::Tick& tick) {
  const uint32_t now = micros();
  if (now - pulsed_at >= kPulseMicros) digitalWrite(kTriggerPin, LOW);
  if (static_cast<int32_t>(now - due_at) < 0) return false;
  for (bool late = true; late;) {
    const bool triggers = --ticks_to_trigger == 0;
    if (triggers) {
      if (rate != next_rate) carried = 0;
      rate = next_rate;
      ticks_to_trigger = rate / driftlab_protocol::kTriggerRate;
    }
    ++latest.sequence;
    carried += 1000000UL % rate;
    due_at += 1000000UL / rate + carried / rate;
    carried %= rate;
    late = static_cast<int32_t>(now - due_at) >= 0;
    if (!triggers || late) continue;
    digitalWrite(kTriggerPin, HIGH);
    pulsed_at = now;
    ++latest.triggers;
  }
  latest.micros = now;
  tick = latest;
  return true;
}

}  // namespace pacer
