#pragma once

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/inertial/disturbance_filter.hpp"
#include "driftlab/inertial/imu_calibration.hpp"

namespace driftlab::inertial {

enum Method : std::size_t { kGyroOnly, kAccelOnly, kComplementary, kKalman, kMethods };

struct EstimatorOptions {
  ImuCalibration calibration;
  ImuNoise noise;
  double roaming = 0.2;
  double time_constant = 1;
};

/// What is known just after one sample, from it and those before.
struct InertialEstimate {
  alignas(kAlignmentOf<Eigen::Quaterniond>) std::array<Eigen::Quaterniond, kMethods> attitudes;  ///< world_from_sensor
  Eigen::Vector3d bias;           ///< rad/s, with the calibration's
  Eigen::Vector3d disturbance;    ///< m/s², in the sensor's axes
  Eigen::Vector3d position;       ///< m, by integrating twice
  Eigen::Vector3d held_position;  ///< the same with zero-velocity updates
};

/// The four attitude filters side by side, with the disturbance filter, the calibrator and a strapdown integration. It
/// starts again after a gap in the samples.
class EstimatorBank {
 public:
  explicit EstimatorBank(const EstimatorOptions& options);

  /// Takes the next sample, uncalibrated. Without a gyro, every attitude is the accelerometer's.
  InertialEstimate add(const ImuSample& raw, bool has_gyro = true);

  [[nodiscard]] const Calibrator& calibrator() const { return calibrator_; }
  [[nodiscard]] std::size_t gaps() const { return gaps_; }

 private:
  struct Strapdown {
    Eigen::Vector3d velocity = Eigen::Vector3d::Zero();
    Eigen::Vector3d position = Eigen::Vector3d::Zero();
  };

  void turn(const ImuSample& sample, double duration, bool afresh);
  void integrate(const ImuSample& sample, double duration);

  alignas(kAlignmentOf<Eigen::Quaterniond>) std::array<Eigen::Quaterniond, kMethods> attitudes_;
  std::optional<AttitudeKalman> kalman_;
  DisturbanceFilter disturbance_;
  EstimatorOptions options_;
  Calibrator calibrator_;
  double gravity_ = kStandardGravity;  ///< as this accelerometer measures it
  double gravity_time_ = 0;
  double last_time_ = 0;
  double usual_duration_ = 0;
  Strapdown free_;
  Strapdown held_;
  std::size_t samples_ = 0;
  std::size_t gaps_ = 0;
};

}  // namespace driftlab::inertial
