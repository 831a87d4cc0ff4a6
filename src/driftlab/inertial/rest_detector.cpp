#include "driftlab/inertial/rest_detector.hpp"

#include "driftlab/core/angle.hpp"

namespace driftlab::inertial {
namespace {

constexpr double kMeanTime = 0.25;  // s
/// Above the noise of a cheap sensor, and below the tremor of a hand.
constexpr double kGyroLimit = 2 * kDegree;
constexpr double kAccelLimit = 0.5;
/// The means may wander by this share of the limits: more is a slow tilt.
constexpr double kWander = 0.25;

}  // namespace

void RestDetector::add(const ImuSample& sample, double duration) {
  age_ += duration;
  const double share = age_ > 0 ? duration / (std::min(age_ - duration, kMeanTime) + duration) : 1;
  mean_.gyro += share * (sample.gyro - mean_.gyro);
  mean_.accel += share * (sample.accel - mean_.accel);
  const auto near = [&](const ImuSample& other, double factor) {
    return (other.gyro - mean_.gyro).norm() < factor * kGyroLimit &&
           (other.accel - mean_.accel).norm() < factor * kAccelLimit;
  };
  if (steady_for_ < 2 * kMeanTime) anchor_ = mean_;
  steady_for_ = near(sample, 1) && near(anchor_, kWander) ? steady_for_ + duration : 0;
}

}  // namespace driftlab::inertial
