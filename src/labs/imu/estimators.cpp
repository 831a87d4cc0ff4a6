#include "labs/imu/estimators.hpp"

#include "core/geometry.hpp"
#include "filters/attitude.hpp"

namespace driftlab::imu {
namespace {

/// A pause is a gap if it is longer than this, and than five of the usual steps.
constexpr double kLongestStep = 0.5;  // s
constexpr double kStillTime = 0.2;    // s at rest before the velocity is taken for none
constexpr double kGravityTime = 2;    // s of rest from which the initial gravity is taken

}  // namespace

Estimators::Estimators(const Recording& recording, const EstimatorOptions& options)
    : recording_(&recording), options_(options), disturbance_(options.noise) {
  attitudes_.fill(Eigen::Quaterniond::Identity());
}

void Estimators::turn(const ImuSample& sample, double duration, bool afresh) {
  if (!kalman_) kalman_.emplace(options_.noise, options_.roaming, sample);
  if (afresh) {
    for (Eigen::Quaterniond& attitude : attitudes_) attitude = levelled(attitude, sample.accel);
    kalman_->start_again(sample);
    free_.velocity = held_.velocity = Eigen::Vector3d::Zero();
  }
  kalman_->step(sample, duration);
  attitudes_ = {turned_by_gyro(attitudes_[kGyroOnly], sample.gyro, duration),
                levelled(Eigen::Quaterniond::Identity(), sample.accel),
                complementary_step(attitudes_[kComplementary], sample, duration, options_.time_constant),
                kalman_->attitude()};
  if (!recording_->has_gyro) attitudes_.fill(Eigen::Quaterniond(attitudes_[kAccelOnly]));
}

void Estimators::integrate(const ImuSample& sample, double duration) {
  const bool still = kalman_.value().at_rest_for() >= kStillTime;
  if (still && gravity_time_ < kGravityTime) {
    gravity_time_ += duration;
    gravity_ += (sample.accel.norm() - gravity_) * duration / std::max(gravity_time_, 1e-9);
  }
  const Eigen::Quaterniond& attitude = attitudes_[kKalman];
  const Eigen::Vector3d gravity(0, 0, gravity_);
  disturbance_.step(sample, attitude.inverse() * gravity, duration, still);
  const Eigen::Vector3d acceleration = attitude * sample.accel - gravity;
  for (Motion* motion : {&free_, &held_}) {
    motion->position += (motion->velocity + acceleration * duration / 2) * duration;
    motion->velocity += acceleration * duration;
  }
  if (still) held_.velocity.setZero();
}

void Estimators::score(Estimate& estimate) {
  const std::size_t index = estimates_.size();
  if (index < recording_->truth.size()) {
    const Recording::Truth& truth = recording_->truth[index];
    if (truth.scored && std::isfinite(truth.attitude.w())) {
      ++scored_;
      for (std::size_t method = 0; method < kMethods; ++method) {
        squares_.at(method) += square(tilt_between(attitudes_.at(method), truth.attitude.cast<double>().normalized()));
      }
    }
  }
  for (std::size_t method = 0; method < kMethods; ++method) {
    estimate.tilt_squares.at(method) =
        scored_ > 0 ? static_cast<float>(squares_.at(method) / static_cast<double>(scored_)) : NAN;
  }
}

void Estimators::advance(std::size_t most) {
  for (; most > 0 && !caught_up(); --most) {
    const std::size_t index = estimates_.size();
    const ImuSample& raw = recording_->samples[index];
    const double elapsed = index > 0 ? raw.time - recording_->samples[index - 1].time : 0;
    const bool gap = elapsed > (index > 1 ? std::max(kLongestStep, 5 * usual_duration_) : 10);
    const double duration = gap ? 0 : elapsed;
    usual_duration_ += (std::min(elapsed, 10.0) - usual_duration_) / std::clamp(static_cast<double>(index), 1.0, 50.0);
    gaps_ += gap ? 1 : 0;

    const ImuSample sample = options_.calibration.corrected(raw);
    calibrator_.add(raw, duration);
    turn(sample, duration, index == 0 || gap);
    integrate(sample, duration);
    Estimate estimate{.bias = (kalman_.value().bias() + options_.calibration.gyro_bias).cast<float>(),
                      .disturbance = disturbance_.acceleration().cast<float>(),
                      .position = free_.position.cast<float>(),
                      .held_position = held_.position.cast<float>()};
    for (std::size_t method = 0; method < kMethods; ++method)
      estimate.attitudes.at(method) = attitudes_.at(method).cast<float>();
    score(estimate);
    estimates_.push_back(estimate);
  }
}

}  // namespace driftlab::imu
