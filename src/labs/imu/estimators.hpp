#pragma once

#include "driftlab/inertial/estimator_bank.hpp"
#include "driftlab/io/imu/imu_recording.hpp"

namespace driftlab::imu_lab {

/// An InertialEstimate in single precision, since one is kept for every sample.
struct Estimate {
  std::array<Eigen::Quaternionf, inertial::kMethods> attitudes;
  Eigen::Vector3f bias;           ///< rad/s, with the calibration's
  Eigen::Vector3f disturbance;    ///< m/s², in the sensor's axes
  Eigen::Vector3f position;       ///< m, by integrating twice
  Eigen::Vector3f held_position;  ///< the same with zero-velocity updates
  std::array<float, inertial::kMethods>
      tilt_squares{};  ///< the mean so far, over the samples that are scored; else NaN
};

/// Runs the estimators over a recording that may still be growing, and scores them. They never see its truth.
class Estimators {
 public:
  /// The recording has to outlive them.
  Estimators(const io::ImuRecording& recording, const inertial::EstimatorOptions& options)
      : recording_(&recording), bank_(options) {}

  /// Takes up to this many more samples.
  void advance(std::size_t most);
  [[nodiscard]] bool caught_up() const { return estimates_.size() >= recording_->samples.size(); }

  [[nodiscard]] const std::deque<Estimate>& estimates() const { return estimates_; }
  [[nodiscard]] const inertial::Calibrator& calibrator() const { return bank_.calibrator(); }
  [[nodiscard]] std::size_t gaps() const { return bank_.gaps(); }
  [[nodiscard]] std::size_t scored() const { return scored_; }

 private:
  void score(const inertial::InertialEstimate& exact, Estimate& estimate);

  const io::ImuRecording* recording_;
  inertial::EstimatorBank bank_;
  std::array<double, inertial::kMethods> squares_{};
  std::size_t scored_ = 0;

  std::deque<Estimate> estimates_;
};

}  // namespace driftlab::imu_lab
