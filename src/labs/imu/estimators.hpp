#pragma once

#include "driftlab/core/geometry.hpp"
#include "driftlab/inertial/compass.hpp"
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
      tilt_squares{};           ///< the mean so far, over the samples that are scored; else NaN
  Eigen::Quaternionf oriented;  ///< the Kalman filter's, turned to magnetic north if there is a magnetometer
  bool disturbed = false;
};

/// The turn about the vertical from one attitude to another.
double heading_between(const Eigen::Quaternionf& from, const Eigen::Quaternionf& to);

/// Runs the estimators over a recording that may still be growing, and scores them. They never see its truth.
class Estimators {
 public:
  /// The recording has to outlive them.
  Estimators(const io::ImuRecording& recording, const inertial::EstimatorOptions& options,
             const inertial::MagneticCalibration& iron)
      : recording_(&recording), bank_(options), iron_(iron) {}

  /// Takes up to this many more samples.
  void advance(std::size_t most);
  [[nodiscard]] bool caught_up() const { return estimates_.size() >= recording_->samples.size(); }

  [[nodiscard]] const std::deque<Estimate>& estimates() const { return estimates_; }
  [[nodiscard]] const inertial::Calibrator& calibrator() const { return bank_.calibrator(); }
  [[nodiscard]] std::size_t gaps() const { return bank_.gaps(); }
  [[nodiscard]] std::size_t scored() const { return scored_; }
  [[nodiscard]] bool has_compass() const {
    return !estimates_.empty() && recording_->magnetic.size() >= estimates_.size();
  }
  [[nodiscard]] const inertial::MagneticCalibration& iron() const { return iron_; }
  [[nodiscard]] const inertial::MagneticCalibrator& magnetic_calibrator() const { return magnetic_calibrator_; }
  /// Of the samples so far.
  [[nodiscard]] double disturbed_share() const {
    return static_cast<double>(disturbed_) / static_cast<double>(estimates_.size());
  }
  /// The RMS error of the heading, with the compass or without, about its mean: a reference has a north of its own.
  [[nodiscard]] double heading_rmse(bool with_compass) const;
  /// That mean.
  [[nodiscard]] double heading_offset(bool with_compass) const {
    return heading_sums_.at(with_compass ? 1 : 0).direction().radians();
  }

 private:
  void orient(const inertial::InertialEstimate& exact, Estimate& estimate);
  void score(const inertial::InertialEstimate& exact, Estimate& estimate);

  const io::ImuRecording* recording_;
  inertial::EstimatorBank bank_;
  inertial::MagneticCalibration iron_;
  inertial::MagneticCalibrator magnetic_calibrator_;
  inertial::Compass compass_;
  std::size_t disturbed_ = 0;
  std::array<Vec2, 2> heading_sums_{};  ///< of the errors as unit vectors
  std::array<double, inertial::kMethods> squares_{};
  std::size_t scored_ = 0;

  std::deque<Estimate> estimates_;
};

}  // namespace driftlab::imu_lab
