#include "driftlab/inertial/estimator_bank.hpp"

#include <algorithm>

#include "driftlab/core/geometry.hpp"
#include "driftlab/inertial/attitude.hpp"

namespace driftlab::inertial {
namespace {

/// A pause is a gap if it is longer than this, and than five of the usual steps.
constexpr double kLongestStep = 0.5;  // s
constexpr double kStillTime = 0.2;    // s at rest before the velocity is taken for none
constexpr double kGravityTime = 2;    // s of rest from which the initial gravity is taken

}  // namespace

EstimatorBank::EstimatorBank(const EstimatorOptions& options) : disturbance_(options.noise), options_(options) {
  attitudes_.fill(Eigen::Quaterniond::Identity());
}

void EstimatorBank::turn(const ImuSample& sample, double duration, bool afresh) {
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
}

void EstimatorBank::integrate(const ImuSample& sample, double duration) {
  const bool still = kalman_.value().at_rest_for() >= kStillTime;
  if (still && gravity_time_ < kGravityTime) {
    gravity_time_ += duration;
    gravity_ += (sample.accel.norm() - gravity_) * duration / std::max(gravity_time_, 1e-9);
  }
  const Eigen::Quaterniond& attitude = attitudes_[kKalman];
  const Eigen::Vector3d gravity(0, 0, gravity_);
  disturbance_.step(sample, attitude.inverse() * gravity, duration, still);
  const Eigen::Vector3d acceleration = attitude * sample.accel - gravity;
  for (Strapdown* motion : {&free_, &held_}) {
    motion->position += (motion->velocity + acceleration * duration / 2) * duration;
    motion->velocity += acceleration * duration;
  }
  if (still) held_.velocity.setZero();
}

InertialEstimate EstimatorBank::add(const ImuSample& raw, bool has_gyro) {
  const std::size_t index = samples_++;
  const double elapsed = index > 0 ? raw.time - last_time_ : 0;
  const bool gap = elapsed > (index > 1 ? std::max(kLongestStep, 5 * usual_duration_) : 10);
  const double duration = gap ? 0 : elapsed;
  usual_duration_ += (std::min(elapsed, 10.0) - usual_duration_) / std::clamp(static_cast<double>(index), 1.0, 50.0);
  gaps_ += gap ? 1 : 0;
  last_time_ = raw.time;

  const ImuSample sample = options_.calibration.corrected(raw);
  calibrator_.add(raw, duration);
  turn(sample, duration, index == 0 || gap);
  if (!has_gyro) attitudes_.fill(Eigen::Quaterniond(attitudes_[kAccelOnly]));
  integrate(sample, duration);
  return {attitudes_, kalman_.value().bias() + options_.calibration.gyro_bias, disturbance_.acceleration(),
          free_.position, held_.position};
}

}  // namespace driftlab::inertial
