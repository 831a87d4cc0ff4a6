#pragma once

#include <array>

#include "driftlab/core/imu_sample.hpp"
#include "driftlab/core/random.hpp"

namespace driftlab::sim {

struct ImuErrors {
  double gyro_noise = 0;   ///< rad/s/√Hz
  double gyro_walk = 0;    ///< rad/s/√s
  double accel_noise = 0;  ///< m/s²/√Hz
  /// The sizes of vectors whose directions the seed decides.
  double gyro_bias = 0;   ///< rad/s
  double accel_bias = 0;  ///< m/s²
  double accel_gain = 0;  ///< as a fraction
};

/// An IMU in a hand, which follows an aim smoothly, or else goes through a routine.
class HeldImu {
 public:
  enum class Routine {
    kNone,
    kWave,   ///< rests, tilts, is shaken and is carried, over and over
    kFaces,  ///< lies on each face in turn
  };

  HeldImu(const ImuErrors& errors, std::uint32_t seed);

  void set_errors(const ImuErrors& errors) { errors_ = errors; }
  void begin(Routine routine);
  /// Begins kWave without its opening rest.
  void wave();
  /// These end the routine. Turns and moves are in the world's axes.
  void turn(const Eigen::Vector3d& by);
  void move(const Eigen::Vector3d& by);
  void lay_flat();
  void next_face();
  void shake();

  /// Moves on to `time`, and reads the sensor. `interval` is the time between measurements, which sets their noise.
  ImuSample read(double time, double interval);

  [[nodiscard]] const Eigen::Quaterniond& attitude() const { return attitude_; }
  [[nodiscard]] const Eigen::Vector3d& position() const { return position_; }
  [[nodiscard]] Eigen::Vector3d gyro_bias() const { return errors_.gyro_bias * directions_[0] + walked_; }
  [[nodiscard]] Eigen::Vector3d accel_bias() const { return errors_.accel_bias * directions_[1]; }
  [[nodiscard]] Eigen::Vector3d accel_gain() const {
    return Eigen::Vector3d::Ones() + errors_.accel_gain * directions_[2];
  }

 private:
  Eigen::Vector3d normals();
  void follow_routine();
  void advance(double duration);

  ImuErrors errors_;
  Random random_;
  std::array<Eigen::Vector3d, 3> directions_;
  Eigen::Vector3d walked_ = Eigen::Vector3d::Zero();

  Routine routine_ = Routine::kNone;
  double routine_start_ = 0;
  double shake_start_ = -HUGE_VAL;
  int face_ = 0;
  Eigen::Quaterniond aimed_attitude_ = Eigen::Quaterniond::Identity();
  Eigen::Vector3d aimed_position_ = Eigen::Vector3d::Zero();

  double time_ = 0;
  Eigen::Quaterniond attitude_ = Eigen::Quaterniond::Identity();
  Eigen::Vector3d rate_ = Eigen::Vector3d::Zero();  ///< in the sensor's axes
  Eigen::Vector3d position_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d velocity_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d acceleration_ = Eigen::Vector3d::Zero();
};

}  // namespace driftlab::sim
