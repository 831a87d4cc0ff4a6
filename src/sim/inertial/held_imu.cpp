#include "sim/inertial/held_imu.hpp"

#include "driftlab/core/geometry.hpp"

namespace driftlab::sim {
namespace {

using Eigen::Vector3d;

constexpr double kLongestStep = 0.002;  // s
constexpr double kHandStiffness = 9;    // rad/s, of the critically damped hand
constexpr double kShakeTime = 4;        // s
constexpr double kWaveTime = 30;
constexpr double kOpeningRest = 3;
constexpr double kFaceTime = 5;

Eigen::Quaterniond on_face(int face) {
  const std::array<Vector3d, 6> turns{{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}}};
  return rotation_by(turns.at(face % 6) * kPi / 2);
}

/// Rises smoothly from 0 and falls back to it, between two times.
double swell(double time, double from, double to) {
  return time > from && time < to ? std::min(square(2 * std::sin(kPi * (time - from) / (to - from))), 1.0) : 0;
}

}  // namespace

HeldImu::HeldImu(const ImuErrors& errors, std::uint32_t seed) : errors_(errors), random_(seed) {
  // No axis is left nearly free of error by chance.
  for (Vector3d& direction : directions_) {
    direction = normals();
    direction = (direction + direction.cwiseSign()).normalized();
  }
}

Vector3d HeldImu::normals() {
  return {random_.normal(), random_.normal(), random_.normal()};
}

void HeldImu::begin(Routine routine) {
  routine_ = routine;
  routine_start_ = time_;
}

void HeldImu::wave() {
  begin(Routine::kWave);
  routine_start_ -= kOpeningRest;
}

void HeldImu::turn(const Vector3d& by) {
  routine_ = Routine::kNone;
  aimed_attitude_ = (rotation_by(by) * aimed_attitude_).normalized();
}

void HeldImu::move(const Vector3d& by) {
  routine_ = Routine::kNone;
  aimed_position_ = (aimed_position_ + by).cwiseMax(-1).cwiseMin(1);
}

void HeldImu::lay_flat() {
  face_ = -1;
  next_face();
}

void HeldImu::next_face() {
  routine_ = Routine::kNone;
  aimed_attitude_ = on_face(++face_);
  aimed_position_.setZero();
}

void HeldImu::shake() {
  routine_ = Routine::kNone;
  shake_start_ = time_;
}

void HeldImu::follow_routine() {
  const double elapsed = time_ - routine_start_;
  if (routine_ == Routine::kFaces) aimed_attitude_ = on_face(static_cast<int>(elapsed / kFaceTime));
  if (routine_ != Routine::kWave) return;
  const double phase = std::fmod(elapsed, kWaveTime);
  const Vector3d sway(0.8 * std::sin(1.7 * elapsed), 0.7 * std::sin(1.1 * elapsed + 1), 0.9 * std::sin(0.7 * elapsed));
  aimed_attitude_ = rotation_by(sway * (swell(phase, kOpeningRest, 11) + 0.5 * swell(phase, 19, 27)));
  aimed_position_ = Vector3d(0.3 * std::sin(2.1 * elapsed), 0.25 * std::cos(1.6 * elapsed), 0.1) * swell(phase, 19, 27);
  if (phase >= 12 && phase < 12 + kShakeTime) shake_start_ = time_ - (phase - 12);
}

void HeldImu::advance(double duration) {
  time_ += duration;
  follow_routine();
  const Eigen::AngleAxisd wanted(attitude_.inverse() * aimed_attitude_);
  rate_ += duration * (square(kHandStiffness) * wanted.angle() * wanted.axis() - 2 * kHandStiffness * rate_);
  attitude_ = (attitude_ * rotation_by(rate_ * duration)).normalized();

  const Vector3d shaken =
      Vector3d(0.1 * std::sin(13 * time_), 0.06 * std::sin(17 * time_), 0.03 * std::sin(15 * time_)) *
      swell(time_, shake_start_, shake_start_ + kShakeTime);
  // The pull builds up over a few hundredths of a second, as a muscle's does.
  const Vector3d pull =
      square(kHandStiffness) * (aimed_position_ + shaken - position_) - 2 * kHandStiffness * velocity_;
  acceleration_ += (pull - acceleration_) * (duration / 0.02);
  velocity_ += acceleration_ * duration;
  position_ += velocity_ * duration;
}

ImuSample HeldImu::read(double time, double interval) {
  // A board that starts again counts from 0.
  if (time < time_ || time > time_ + 1) {
    routine_start_ += time - time_;
    time_ = time;
  }
  const double elapsed = time - time_;
  const int steps = static_cast<int>(std::ceil(elapsed / kLongestStep));
  for (int step = 0; step < steps; ++step) advance(elapsed / steps);
  time_ = time;

  walked_ += normals() * (errors_.gyro_walk * std::sqrt(elapsed));
  const Vector3d force = attitude_.inverse() * (acceleration_ + Vector3d(0, 0, kStandardGravity));
  return {time,
          force.cwiseProduct(accel_gain()) + accel_bias() + normals() * (errors_.accel_noise / std::sqrt(interval)),
          rate_ + gyro_bias() + normals() * (errors_.gyro_noise / std::sqrt(interval))};
}

}  // namespace driftlab::sim
