#pragma once

// Timer 1 ticks at the sampling rate, and pulses the camera's trigger on pin D8 at 30 Hz, on a tick.

#include <avr/interrupt.h>
#include <avr/io.h>

#include "protocol.h"

namespace pacer {

using driftlab_protocol::Tick;

constexpr uint32_t kCountsPerSecond = F_CPU / 64;
constexpr uint8_t kMicrosPerCount = 1000000 / kCountsPerSecond;
constexpr uint16_t kPulseCounts = 1000 / kMicrosPerCount;
constexpr uint8_t kTriggerPin = _BV(PB0);

/// A period is `counts` and a fraction, `spare` / `rate`, which is carried over so that the mean rate is exact.
struct Period {
  uint16_t rate;
  uint16_t counts;
  uint16_t spare;
  uint8_t ticks_per_trigger;
};

static Tick latest;
static volatile bool due;
static Period period;
static Period next_period;
static uint16_t carried;
static uint8_t ticks_to_trigger = 1;

/// It takes effect at the next trigger, whose period is therefore never disturbed.
inline void set_rate(uint16_t rate) {
  const Period wanted{rate, static_cast<uint16_t>(kCountsPerSecond / rate),
                      static_cast<uint16_t>(kCountsPerSecond % rate),
                      static_cast<uint8_t>(rate / driftlab_protocol::kTriggerRate)};
  cli();
  next_period = wanted;
  sei();
}

inline void begin(uint16_t rate) {
  set_rate(rate);
  DDRB |= kTriggerPin;
  TCCR1B = 0;
  TCCR1A = 0;
  TCNT1 = 0;
  OCR1A = next_period.counts - 1;
  OCR1B = kPulseCounts;
  TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
  TCCR1B = _BV(WGM12) | _BV(CS11) | _BV(CS10);
}

/// The latest tick, if it has not been taken yet.
inline bool take(Tick& tick) {
  cli();
  const bool fresh = due;
  tick = latest;
  due = false;
  sei();
  return fresh;
}

}  // namespace pacer

ISR(TIMER1_COMPA_vect) {
  using namespace pacer;
  if (--ticks_to_trigger == 0) {
    PORTB |= kTriggerPin;
    ++latest.triggers;
    if (period.rate != next_period.rate) carried = 0;
    period = next_period;
    ticks_to_trigger = period.ticks_per_trigger;
  }
  ++latest.sequence;
  latest.micros += (OCR1A + 1UL) * kMicrosPerCount;
  due = true;

  carried += period.spare;
  const bool longer = carried >= period.rate;
  if (longer) carried -= period.rate;
  OCR1A = period.counts - (longer ? 0 : 1);
}

ISR(TIMER1_COMPB_vect) {
  PORTB &= ~pacer::kTriggerPin;
}
