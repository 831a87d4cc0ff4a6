// Driftlab's IMU firmware, for an Arduino Uno or Nano. It streams a SparkFun 6DOF board or an MPU-6050 over the serial
// port, and pulses a camera trigger on D8. See docs/arduino.md for the wiring and the protocol.
//
// It works the serial port, I2C and timer 1 itself, so do not add Serial, Wire or Servo.

#if !defined(__AVR_ATmega328P__) && !defined(__AVR_ATmega328__)
#error "This sketch is for an ATmega328P. For other boards, download the portable sketch from the IMU lab's page."
#endif
#if F_CPU != 16000000L
#error "This sketch needs a clock of 16 MHz. For other boards, download the portable sketch from the IMU lab's page."
#endif

#include <avr/sleep.h>

#include "i2c.h"
#include "pacer.h"
#include "uart.h"
// The streamer uses what those have defined.
#include "streamer.h"

void setup() {
  uart::begin(driftlab_protocol::kBaud);
  pacer::begin(driftlab_protocol::kDefaultRate);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  streamer::begin();
}

void loop() {
  driftlab_protocol::Tick tick;
  if (pacer::take(tick)) streamer::on_tick(tick);
  if (uart::received.held() > 0) streamer::on_byte(uart::received.pop());

  // The instruction after sei() always runs, so no interrupt can slip in between the test and the sleep.
  cli();
  if (pacer::due || uart::received.held() > 0) {
    sei();
  } else {
    sei();
    sleep_cpu();
  }
}
