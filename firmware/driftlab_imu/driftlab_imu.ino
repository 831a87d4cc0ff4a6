// Driftlab's IMU firmware, for an Arduino Uno or Nano. It streams a SparkFun 6DOF board or an MPU-6050 over the serial
// port, and pulses a camera trigger on D8. See docs/arduino.md for the wiring and the protocol.
//
// It works the serial port, I2C and timer 1 itself, so do not add Serial, Wire or Servo.

#include <avr/sleep.h>

#include "pacer.h"
#include "protocol.h"
#include "sensors.h"
#include "uart.h"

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
static uint32_t now;
static uint32_t checked_at;

static void send(uint8_t type, const void* payload, uint8_t size) {
  uint8_t frame[protocol::kLongestFrame];
  uart::send(frame, protocol::encode(type, payload, size, frame));
}

static void send_info() {
  const protocol::Fault fault = imu.kind() != protocol::kNoSensor ? protocol::kNoFault
                                : i2c::stuck                      ? protocol::kBusStuck
                                                                  : protocol::kSensorMissing;
  const protocol::Info info{protocol::kVersion, imu.kind(),       fault, streaming, rate,
                            imu.accel_counts(), imu.gyro_counts()};
  send(protocol::kInfo, &info, sizeof info);
}

static void find_sensor() {
  imu.find(rate);
  checked_at = now;
  settled = false;
}

/// Every command, known or not, is answered with an Info.
static void obey() {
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

static void on_tick(const pacer::Tick& tick) {
  now = tick.micros;
  settled = settled || now - checked_at >= kSettleMicros;
  if (streaming && settled && imu.kind() != protocol::kNoSensor) {
    protocol::Sample sample{tick.sequence, tick.micros, tick.triggers, {}, {}};
    if (imu.read(sample)) {
      send(protocol::kSample, &sample, sizeof sample);
    } else {
      send_info();
    }
  }
  if (now - checked_at < kCheckMicros) return;
  checked_at = now;
  if (imu.kind() == protocol::kNoSensor || !imu.check()) find_sensor();
  send_info();
}

void setup() {
  uart::begin(protocol::kBaud);
  pacer::begin(rate);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  find_sensor();
  send_info();
}

void loop() {
  pacer::Tick tick;
  if (pacer::take(tick)) on_tick(tick);
  if (uart::received.held() > 0 && commands.take(uart::received.pop()) == protocol::Decoder::kFrame) obey();

  // The instruction after sei() always runs, so no interrupt can slip in between the test and the sleep.
  cli();
  if (pacer::due || uart::received.held() > 0) {
    sei();
  } else {
    sei();
    sleep_cpu();
  }
}
