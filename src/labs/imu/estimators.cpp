#include "labs/imu/estimators.hpp"

#include "driftlab/core/geometry.hpp"

namespace driftlab::imu_lab {

double heading_between(const Eigen::Quaternionf& from, const Eigen::Quaternionf& to) {
  const Eigen::Quaternionf turn = to * from.inverse();
  return wrap_angle(2 * std::atan2(turn.z(), turn.w()));
}

double Estimators::heading_rmse(bool with_compass) const {
  // The circular deviation.
  const double length = heading_sums_.at(with_compass ? 1 : 0).norm() / static_cast<double>(scored_);
  return std::sqrt(-2 * std::log(std::clamp(length, 1e-3, 1.0)));
}

void Estimators::orient(const inertial::InertialEstimate& exact, Estimate& estimate) {
  const std::size_t index = estimates_.size();
  const Eigen::Quaterniond& attitude = exact.attitudes[inertial::kKalman];
  if (index < recording_->magnetic.size()) {
    const Eigen::Vector3d raw = recording_->magnetic[index].cast<double>();
    const double duration = index > 0 ? recording_->samples[index].time - recording_->samples[index - 1].time : 0;
    // Without a gyro nothing carries a heading from one sample to the next.
    if (!recording_->has_gyro || duration > 2) compass_ = {};
    if (index % 4 == 0 || duration > 0.015) magnetic_calibrator_.add(raw);
    compass_.step(attitude, iron_.corrected(raw), duration);
  }
  estimate.oriented = compass_.oriented(attitude).cast<float>();
  estimate.disturbed = compass_.disturbed();
  disturbed_ += estimate.disturbed ? 1 : 0;
}

void Estimators::score(const inertial::InertialEstimate& exact, Estimate& estimate) {
  const std::size_t index = estimates_.size();
  if (index < recording_->truth.size()) {
    const io::ImuRecording::Truth& truth = recording_->truth[index];
    if (truth.scored && std::isfinite(truth.attitude.w())) {
      ++scored_;
      heading_sums_ = {
          heading_sums_[0] + unit_vector(Angle(heading_between(truth.attitude, estimate.attitudes[inertial::kKalman]))),
          heading_sums_[1] + unit_vector(Angle(heading_between(truth.attitude, estimate.oriented)))};
      for (std::size_t method = 0; method < inertial::kMethods; ++method) {
        squares_.at(method) +=
            square(tilt_between(exact.attitudes.at(method), truth.attitude.cast<double>().normalized()));
      }
    }
  }
  for (std::size_t method = 0; method < inertial::kMethods; ++method) {
    estimate.tilt_squares.at(method) =
        scored_ > 0 ? static_cast<float>(squares_.at(method) / static_cast<double>(scored_)) : NAN;
  }
}

void Estimators::advance(std::size_t most) {
  for (; most > 0 && !caught_up(); --most) {
    const inertial::InertialEstimate exact = bank_.add(recording_->samples[estimates_.size()], recording_->has_gyro);
    Estimate estimate{.bias = exact.bias.cast<float>(),
                      .disturbance = exact.disturbance.cast<float>(),
                      .position = exact.position.cast<float>(),
                      .held_position = exact.held_position.cast<float>()};
    for (std::size_t method = 0; method < inertial::kMethods; ++method)
      estimate.attitudes.at(method) = exact.attitudes.at(method).cast<float>();
    orient(exact, estimate);
    score(exact, estimate);
    estimates_.push_back(estimate);
  }
}

}  // namespace driftlab::imu_lab
