#pragma once

// An I2C master whose every wait has a limit. The chip's own pull-ups stay off: they would put 5 V on a 3.3 V sensor.

#include <avr/io.h>
#include <util/delay.h>
#include <util/twi.h>

namespace i2c {

constexpr uint32_t kClock = 400000;
/// About a millisecond, in which forty bytes could pass.
constexpr uint16_t kPatience = 2000;
constexpr uint8_t kSda = _BV(PC4);
constexpr uint8_t kScl = _BV(PC5);

/// A wait has run out. Until begin() is called again, every transfer fails at once.
static bool stuck;

/// Also frees a sensor that was left in mid-byte and holds the data line low, by clocking it to the end of that byte.
inline void begin() {
  TWCR = 0;
  PORTC &= ~(kSda | kScl);
  // A line is pulled low by making it an output, and let go by making it an input.
  for (uint8_t pulse = 0; pulse < 10; ++pulse) {
    DDRC |= kScl;
    if (pulse == 9) DDRC |= kSda;
    _delay_us(5);
    DDRC &= ~kScl;
    _delay_us(5);
  }
  DDRC &= ~kSda;  // Data rising while the clock is high is a stop.
  TWSR = 0;
  TWBR = (F_CPU / kClock - 16) / 2;
  TWCR = _BV(TWEN);
  stuck = false;
}

inline bool wait_until(uint8_t bit, uint8_t value) {
  for (uint16_t left = kPatience; left > 0 && !stuck; --left) {
    if ((TWCR & bit) == value) return true;
  }
  stuck = true;
  return false;
}

/// True if the step ends in the expected state.
inline bool step(uint8_t control, uint8_t expected) {
  if (stuck) return false;
  TWCR = control | _BV(TWINT) | _BV(TWEN);
  if (!wait_until(_BV(TWINT), _BV(TWINT))) return false;
  // With no other master, a lost arbitration means that something holds the data line.
  if (TW_STATUS == TW_MT_ARB_LOST || TW_STATUS == TW_BUS_ERROR) stuck = true;
  return TW_STATUS == expected;
}

inline bool put(uint8_t byte, uint8_t expected) {
  TWDR = byte;
  return step(0, expected);
}

inline bool stop(bool succeeded) {
  if (stuck) return false;
  TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
  return wait_until(_BV(TWSTO), 0) && succeeded;
}

inline bool select(uint8_t device, uint8_t address) {
  return step(_BV(TWSTA), TW_START) && put(device << 1 | TW_WRITE, TW_MT_SLA_ACK) && put(address, TW_MT_DATA_ACK);
}

inline bool write(uint8_t device, uint8_t address, uint8_t value) {
  return stop(select(device, address) && put(value, TW_MT_DATA_ACK));
}

inline bool read(uint8_t device, uint8_t address, uint8_t* bytes, uint8_t count) {
  bool sound = select(device, address) && step(_BV(TWSTA), TW_REP_START) && put(device << 1 | TW_READ, TW_MR_SLA_ACK);
  for (uint8_t i = 0; sound && i < count; ++i) {
    sound = i + 1 < count ? step(_BV(TWEA), TW_MR_DATA_ACK) : step(0, TW_MR_DATA_NACK);
    bytes[i] = TWDR;
  }
  return stop(sound);
}

inline void pause_100_ms() {
  _delay_ms(100);
}

}  // namespace i2c
