#include "driftlab/inertial/disturbance_filter.hpp"

#include "driftlab/core/geometry.hpp"

namespace driftlab::inertial {
namespace {

enum AxisState { kAxisVelocity, kAccel, kAccelBias, kRate, kRateBias };

constexpr double kDisturbanceTime = 1;  // s
constexpr double kUsualAccel = 0.5;     // m/s²
constexpr double kUsualRate = 0.5;      // rad/s
constexpr double kAccelWalk = 0.003;    // m/s²/√s

}  // namespace

DisturbanceFilter::DisturbanceFilter(const ImuNoise& noise) : noise_(noise) {
  for (Axis& axis : axes_)
    axis.covariance.diagonal() << 1, square(kUsualAccel), square(0.3), square(kUsualRate), square(0.05);
}

void DisturbanceFilter::step(const ImuSample& sample, const Eigen::Vector3d& gravity, double duration, bool resting) {
  if (duration <= 0) return;
  const double kept = std::exp(-duration / kDisturbanceTime);
  Axis::Matrix transition = Axis::Matrix::Identity();
  transition(kAxisVelocity, kAccel) = duration;
  transition(kAccel, kAccel) = transition(kRate, kRate) = kept;
  Axis::Vector noise;
  noise << 0.01 * duration, square(kUsualAccel) * (1 - square(kept)), square(kAccelWalk) * duration,
      square(kUsualRate) * (1 - square(kept)), square(noise_.gyro_walk) * duration;

  for (int i = 0; i < 3; ++i) {
    Axis& axis = axes_.at(i);
    const auto measure = [&](const Axis::Vector& sum, double measurement, double density) {
      axis.update(measurement - sum.dot(axis.mean), sum, square(density) / duration);
    };
    axis.predict(transition * axis.mean, transition, noise.asDiagonal());
    measure(Axis::Vector::Unit(kAccel) + Axis::Vector::Unit(kAccelBias), sample.accel[i] - gravity[i], noise_.accel);
    measure(Axis::Vector::Unit(kRate) + Axis::Vector::Unit(kRateBias), sample.gyro[i], noise_.gyro);
    if (!resting) continue;
    measure(Axis::Vector::Unit(kAxisVelocity), 0, 0.01);
    measure(Axis::Vector::Unit(kRate), 0, 0.001);
  }
}

Eigen::Vector3d DisturbanceFilter::acceleration() const {
  return {axes_[0].mean[kAccel], axes_[1].mean[kAccel], axes_[2].mean[kAccel]};
}

}  // namespace driftlab::inertial
