#pragma once

// The SparkFun 6DOF board (ADXL345 and ITG-3200) and the MPU-6050, at 4 g and 2000 degrees a second.

#include "protocol.h"

namespace adxl345 {
constexpr uint8_t kDevices[] = {0x53, 0x1D};
constexpr uint8_t kDeviceId = 0x00, kIdentity = 0xE5;
constexpr uint8_t kRate = 0x2C, kRate100Hz = 0x0A;  // Each step up doubles it.
constexpr uint8_t kPower = 0x2D, kMeasure = 0x08;
constexpr uint8_t kFormat = 0x31, kFullResolution4g = 0x09;
constexpr uint8_t kData = 0x32;  // low bytes first
constexpr uint16_t kCounts = 256;
}  // namespace adxl345

namespace itg3200 {
constexpr uint8_t kDevices[] = {0x68, 0x69};
constexpr uint8_t kWhoAmI = 0x00, kIdentity = 0x68, kIdentityBits = 0x7E;
constexpr uint8_t kDivider = 0x15;
constexpr uint8_t kScaleAndFilter = 0x16, kScale2000 = 0x18;
constexpr uint8_t kData = 0x1D;
constexpr uint8_t kPower = 0x3E, kGyroClock = 0x01;
constexpr uint16_t kCounts = 14375;
}  // namespace itg3200

namespace mpu6050 {
constexpr uint8_t kDevices[] = {0x68, 0x69};
constexpr uint8_t kDivider = 0x19;
constexpr uint8_t kFilter = 0x1A;
constexpr uint8_t kGyroScale = 0x1B, kScale2000 = 0x18;
constexpr uint8_t kAccelScale = 0x1C, kScale4g = 0x08;
constexpr uint8_t kAccelFilter = 0x1D;  // not in the MPU-6050 itself, where kFilter serves both sensors
constexpr uint8_t kData = 0x3B;         // acceleration, temperature, rotation
constexpr uint8_t kPower = 0x6B, kGyroClock = 0x01, kReset = 0x80;
constexpr uint8_t kWhoAmI = 0x75, kIdentity = 0x68;          // at either address
constexpr uint8_t kLookAlike = 0x70, kLookAlikeBits = 0xFC;  // the MPU-6500 family, often sold as the 6050
constexpr uint16_t kAccelCounts = 8192, kGyroCounts = 16400;
}  // namespace mpu6050

class Imu {
 public:
  /// Looks for a sensor and sets it up. If this fails, kind() is kNoSensor.
  bool find(uint16_t rate) {
    using namespace driftlab_protocol;
    i2c::begin();
    // An ITG-3200 shares its addresses with the MPU-6050, so it counts only beside an ADXL345.
    accel_ = first_with(adxl345::kDevices, adxl345::kDeviceId, adxl345::kIdentity, 0xFF);
    gyro_ =
        accel_ != 0 ? first_with(itg3200::kDevices, itg3200::kWhoAmI, itg3200::kIdentity, itg3200::kIdentityBits) : 0;
    kind_ = gyro_ != 0 ? kSparkFun : kMpu6050;
    identity_ = 0;
    if (gyro_ != 0) return kept(set_up(rate));
    gyro_ = first_with(mpu6050::kDevices, mpu6050::kWhoAmI, mpu6050::kIdentity, 0xFF);
    if (gyro_ == 0)
      gyro_ = first_with(mpu6050::kDevices, mpu6050::kWhoAmI, mpu6050::kLookAlike, mpu6050::kLookAlikeBits);
    // Many other parts are sold under the same name. One is believed if it holds the set-up and feels gravity.
    const bool known = gyro_ != 0;
    if (!known) gyro_ = first_with(mpu6050::kDevices, mpu6050::kWhoAmI, 0, 0);
    return kept(gyro_ != 0 && i2c::read(gyro_, mpu6050::kWhoAmI, &identity_, 1) && set_up(rate) &&
                (known || feels_gravity()));
  }

  /// A sensor that has lost its power for a moment still answers, but has forgotten its set-up.
  bool check() {
    return kept(sparkfun() ? holds(accel_, adxl345::kPower, adxl345::kMeasure) &&
                                 holds(gyro_, itg3200::kPower, itg3200::kGyroClock)
                           : holds(gyro_, mpu6050::kPower, mpu6050::kGyroClock) && holds_scale());
  }

  bool read(driftlab_protocol::Sample& sample) {
    uint8_t bytes[14] = {};
    const bool sound =
        sparkfun() ? i2c::read(accel_, adxl345::kData, bytes, 6) && i2c::read(gyro_, itg3200::kData, bytes + 8, 6)
                   : i2c::read(gyro_, mpu6050::kData, bytes, 14) && holds_scale();
    for (uint8_t axis = 0; axis < 3; ++axis) {
      const uint8_t* at = bytes + 2 * axis;
      sample.accel[axis] = sparkfun() ? join(at[1], at[0]) : join(at[0], at[1]);
      sample.gyro[axis] = join(at[8], at[9]);
    }
    return kept(sound);
  }

  driftlab_protocol::Sensor kind() const { return kind_; }
  uint8_t identity() const { return identity_; }
  uint16_t accel_counts() const { return sparkfun() ? adxl345::kCounts : mpu6050::kAccelCounts; }
  uint16_t gyro_counts() const { return sparkfun() ? itg3200::kCounts : mpu6050::kGyroCounts; }

 private:
  static int16_t join(uint8_t high, uint8_t low) { return static_cast<int16_t>(uint16_t{high} << 8 | low); }

  static bool holds(uint8_t device, uint8_t address, uint8_t value, uint8_t mask = 0xFF) {
    uint8_t found = 0;
    return i2c::read(device, address, &found, 1) && (found & mask) == value;
  }

  static uint8_t first_with(const uint8_t (&devices)[2], uint8_t address, uint8_t value, uint8_t mask) {
    for (const uint8_t device : devices) {
      if (holds(device, address, value, mask)) return device;
    }
    return 0;
  }

  bool sparkfun() const { return kind_ == driftlab_protocol::kSparkFun; }

  /// The MPU-6500 family wakes from a reset with its smallest ranges, so each sample is checked.
  bool holds_scale() const { return holds(gyro_, mpu6050::kGyroScale, mpu6050::kScale2000); }

  bool feels_gravity() {
    i2c::pause_100_ms();
    driftlab_protocol::Sample sample = {};
    if (!read(sample)) return false;
    const int16_t x = sample.accel[0] / 1024, y = sample.accel[1] / 1024, z = sample.accel[2] / 1024;  // eighths of 1 g
    const int16_t squares = x * x + y * y + z * z;
    return squares > 25 && squares < 121;
  }

  bool kept(bool sound) {
    if (!sound) kind_ = driftlab_protocol::kNoSensor;
    return sound;
  }

  bool set_up(uint16_t rate) {
    // The widest band under half the rate. In both InvenSense parts the codes 2 to 5 are 98, 42, 20 and 10 Hz.
    const uint8_t filter = rate >= 210 ? 2 : rate >= 90 ? 3 : rate >= 60 ? 4 : 5;
    if (!sparkfun()) {
      using namespace mpu6050;
      // Another sketch may have left anything in its registers.
      if (!i2c::write(gyro_, kPower, kReset)) return false;
      i2c::pause_100_ms();
      return i2c::write(gyro_, kPower, kGyroClock) && i2c::write(gyro_, kDivider, 0) &&
             i2c::write(gyro_, kFilter, filter) && i2c::write(gyro_, kGyroScale, kScale2000) &&
             i2c::write(gyro_, kAccelScale, kScale4g) &&
             (identity_ == kIdentity || i2c::write(gyro_, kAccelFilter, filter));
    }
    // The ADXL345's band is half its own rate, which must not be below ours, or readings would repeat.
    const uint8_t accel_rate = adxl345::kRate100Hz + (rate > 200 ? 2 : rate > 100 ? 1 : rate > 50 ? 0 : -1);
    return i2c::write(accel_, adxl345::kFormat, adxl345::kFullResolution4g) &&
           i2c::write(accel_, adxl345::kRate, accel_rate) && i2c::write(accel_, adxl345::kPower, adxl345::kMeasure) &&
           i2c::write(gyro_, itg3200::kPower, itg3200::kGyroClock) && i2c::write(gyro_, itg3200::kDivider, 0) &&
           i2c::write(gyro_, itg3200::kScaleAndFilter, itg3200::kScale2000 | filter);
  }

  driftlab_protocol::Sensor kind_ = driftlab_protocol::kNoSensor;
  uint8_t accel_ = 0;  // I2C addresses
  uint8_t gyro_ = 0;
  uint8_t identity_ = 0;
};
