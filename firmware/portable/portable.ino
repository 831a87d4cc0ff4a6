// Driftlab's IMU firmware for any Arduino: a Mega, a Leonardo, an Uno R4, an ESP32 or an RP2040, among others. Wire an
// MPU-6050 or a SparkFun 6DOF board to the usual SDA and SCL, upload this with the Arduino IDE, and press Connect.
// A camera's trigger is pulsed on pin 8, or on pin 4 of an ESP32.

#include "board.h"
// The streamer uses what board.h has defined.
#include "../driftlab_imu/streamer.h"

void setup() {
  Serial.begin(driftlab_protocol::kBaud);
  Wire.begin();
  Wire.setClock(400000);
  pacer::begin(driftlab_protocol::kDefaultRate);
  streamer::begin();
}

void loop() {
  driftlab_protocol::Tick tick;
  if (pacer::take(tick)) streamer::on_tick(tick);
  if (Serial.available() > 0) streamer::on_byte(Serial.read());
}
