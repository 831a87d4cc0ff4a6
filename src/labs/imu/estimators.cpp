#include "labs/imu/estimators.hpp"

#include "driftlab/core/geometry.hpp"

namespace driftlab::imu_lab {

void Estimators::score(const inertial::InertialEstimate& exact, Estimate& estimate) {
  const std::size_t index = estimates_.size();
  if (index < recording_->truth.size()) {
    const io::ImuRecording::Truth& truth = recording_->truth[index];
    if (truth.scored && std::isfinite(truth.attitude.w())) {
      ++scored_;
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
    score(exact, estimate);
    estimates_.push_back(estimate);
  }
}

}  // namespace driftlab::imu_lab
