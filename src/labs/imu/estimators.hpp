#pragma once

#include "filters/disturbance_filter.hpp"
#include "filters/imu_calibration.hpp"
#include "labs/imu/recording.hpp"

namespace driftlab::imu {

enum Method : std::size_t { kGyroOnly, kAccelOnly, kComplementary, kKalman, kMethods };

struct EstimatorOptions {
  ImuCalibration calibration;
  ImuNoise noise;
  double roaming = 0.2;
  double time_constant = 1;
};

/// What is known just after one sample, from it and those before.
struct Estimate {
  std::array<Eigen::Quaternionf, kMethods> attitudes;
  Eigen::Vector3f bias;                        ///< rad/s, with the calibration's
  Eigen::Vector3f disturbance;                 ///< m/s², in the sensor's axes
  Eigen::Vector3f position;                    ///< m, by integrating twice
  Eigen::Vector3f held_position;               ///< the same with zero-velocity updates
  std::array<float, kMethods> tilt_squares{};  ///< the mean so far, over the samples that are scored; else NaN
};

/// All the filters, run over a recording that may still be growing. They never see its truth.
class Estimators {
 public:
  /// The recording has to outlive them.
  Estimators(const Recording& recording, const EstimatorOptions& options);

  /// Takes up to this many more samples.
  void advance(std::size_t most);
  [[nodiscard]] bool caught_up() const { return estimates_.size() >= recording_->samples.size(); }

  [[nodiscard]] const std::deque<Estimate>& estimates() const { return estimates_; }
  [[nodiscard]] const Calibrator& calibrator() const { return calibrator_; }
  [[nodiscard]] std::size_t gaps() const { return gaps_; }
  [[nodiscard]] std::size_t scored() const { return scored_; }

 private:
  struct Motion {
    Eigen::Vector3d velocity = Eigen::Vector3d::Zero();
    Eigen::Vector3d position = Eigen::Vector3d::Zero();
  };

  void turn(const ImuSample& sample, double duration, bool afresh);
  void integrate(const ImuSample& sample, double duration);
  void score(Estimate& estimate);

  const Recording* recording_;
  EstimatorOptions options_;
  std::array<Eigen::Quaterniond, kMethods> attitudes_;
  std::optional<AttitudeKalman> kalman_;
  DisturbanceFilter disturbance_;
  Calibrator calibrator_;
  double gravity_ = kStandardGravity;  ///< as this accelerometer reads it
  double gravity_time_ = 0;
  double usual_duration_ = 0;
  Motion free_;
  Motion held_;
  std::array<double, kMethods> squares_{};
  std::size_t scored_ = 0;
  std::size_t gaps_ = 0;
  std::deque<Estimate> estimates_;
};

}  // namespace driftlab::imu
