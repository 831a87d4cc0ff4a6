#include "driftlab/inertial/attitude_kalman.hpp"

#include "driftlab/core/geometry.hpp"
#include "driftlab/inertial/attitude.hpp"

namespace driftlab::inertial {
namespace {

/// The error of the tilt about the world's x and y, of the level velocity, and of the bias.
enum Index { kTilt = 0, kLevelVelocity = 2, kBias = 4 };

constexpr double kFirstTilt = 0.3;   // rad
constexpr double kFirstSpeed = 0.5;  // m/s
constexpr double kFirstBias = 2 * kDegree;
/// Errors of the gyro's scale and alignment, as noise that grows with the rate of turn.
constexpr double kNoisePerRate = 3e-4;  // √s
constexpr double kRestTime = 1.5;       // s
constexpr double kSlowestTurn = 0.5 * kDegree;
constexpr double kRoamingAtRest = 0.02;

}  // namespace

AttitudeKalman::AttitudeKalman(const ImuNoise& noise, double roaming, const ImuSample& first)
    : noise_(noise), roaming_(roaming) {
  error_.covariance.diagonal().segment<3>(kBias).fill(square(kFirstBias));
  start_again(first);
}

void AttitudeKalman::start_again(const ImuSample& sample) {
  attitude_ = levelled(attitude_, sample.accel);
  velocity_.setZero();
  rest_ = {};
  at_rest_for_ = 0;
  error_.covariance.topRows<kBias>().setZero();
  error_.covariance.leftCols<kBias>().setZero();
  error_.covariance.diagonal().head<kBias>() << square(kFirstTilt), square(kFirstTilt), square(kFirstSpeed),
      square(kFirstSpeed);
}

void AttitudeKalman::predict(const ImuSample& sample, double duration) {
  const Eigen::Vector3d rate = sample.gyro - bias_;
  attitude_ = turned_by_gyro(attitude_, rate, duration);
  velocity_ += (attitude_ * sample.accel).head<2>() * duration;

  Error::Matrix jacobian = Error::Matrix::Identity();
  jacobian.block<2, 3>(kTilt, kBias) = -duration * attitude_.toRotationMatrix().topRows<2>();
  jacobian(kLevelVelocity, kTilt + 1) = kStandardGravity * duration;
  jacobian(kLevelVelocity + 1, kTilt) = -kStandardGravity * duration;
  Error::Vector density;
  density << Eigen::Vector2d::Constant(square(noise_.gyro) + square(kNoisePerRate) * rate.squaredNorm()),
      Eigen::Vector2d::Constant(square(noise_.accel)), Eigen::Vector3d::Constant(square(noise_.gyro_walk));
  error_.predict(Error::Vector::Zero(), jacobian, (density * duration).asDiagonal());
}

void AttitudeKalman::absorb_error() {
  attitude_ = (rotation_by({error_.mean[kTilt], error_.mean[kTilt + 1], 0}) * attitude_).normalized();
  velocity_ += error_.mean.segment<2>(kLevelVelocity);
  bias_ += error_.mean.segment<3>(kBias);
  error_.mean.setZero();
}

void AttitudeKalman::step(const ImuSample& sample, double duration) {
  if (duration <= 0) return;
  predict(sample, duration);

  // Steady measurements are rest only if the bias could account for them.
  rest_.add(sample, duration);
  const Eigen::Array3d allowed = kSlowestTurn + 3 * error_.covariance.diagonal().segment<3>(kBias).array().sqrt();
  const bool unturning = ((rest_.mean_gyro() - bias_).array().abs() < allowed).all();
  at_rest_for_ = unturning ? std::min(at_rest_for_ + duration, rest_.steady_for()) : 0;
  const bool resting = at_rest_for_ >= kRestTime;

  const auto measure = [&](int index, double error, double density) {
    error_.update(error - error_.mean[index], Error::Vector::Unit(index), square(density) / duration);
  };
  for (const int axis : {0, 1}) measure(kLevelVelocity + axis, -velocity_[axis], resting ? kRoamingAtRest : roaming_);
  // Motion starts gently, a little before it is noticed, so the gyro is believed less than its noise would allow.
  for (int axis = 0; resting && axis < 3; ++axis)
    measure(kBias + axis, sample.gyro[axis] - bias_[axis], 3 * noise_.gyro);
  absorb_error();
}

}  // namespace driftlab::inertial
