#include "filters/boat_navigator.hpp"

namespace driftlab {
namespace {

using Eigen::Matrix2d;
using Eigen::Vector2d;
using Eigen::Vector3d;

constexpr ImuNoise kImu{7e-4, 5e-5, 5e-3};
constexpr double kRoaming = 3;
constexpr double kGpsDeviation = 1.6;
/// s over which a disturbance is smoothed.
constexpr double kSmoothing = 0.06;
constexpr std::size_t kTicksKept = 100;
/// m/s²/√Hz: how the target moves, beside the water that both boats ride.
constexpr double kTargetAgility = 0.35;

const Pose kBoatFromCamera{{-BoatCamera::kAft, 0}};

}  // namespace

BoatNavigator::BoatNavigator(const BoatModel& model) : model_(model), disturbances_(kImu) {
  heading_.covariance.diagonal() << 100, square(0.02);
  for (Gaussian<2>& axis : axes_) axis.covariance.diagonal() << 1e8, square(0.3);
}

void BoatNavigator::feel(const ImuSample& sample, const BoatState& expected) {
  if (!attitude_) attitude_.emplace(kImu, kRoaming, sample);
  attitude_->step(sample, kBoatTick);
  const Eigen::Quaterniond& attitude = attitude_->attitude();
  disturbances_.step(sample, attitude.conjugate() * Vector3d(0, 0, kStandardGravity), kBoatTick, /*resting=*/false);
  const double turn_rate = (attitude * sample.gyro).z() - heading_.mean[1];
  const Vector3d felt = disturbances_.acceleration();
  const Vec2 foreseen =
      rotated(expected.velocity - reckoned_.velocity, Angle(-reckoned_.pose.heading.radians())) * (1 / kBoatTick);
  const double gain = kBoatTick / (kBoatTick + kSmoothing);
  shove_ = shove_ + (Vec2{felt.x(), felt.y()} - foreseen - shove_) * gain;
  twist_ += gain * ((turn_rate - expected.turn_rate) / kBoatTick - twist_);
  reckoned_ = expected;
  reckoned_.turn_rate = turn_rate;
}

void BoatNavigator::step(const BoatReadings& readings, const TwinThrust& order) {
  time_ += kBoatTick;
  feel(readings.imu, model_.advanced(reckoned_, order, {}, kBoatTick));
  heading_.predict(heading_.mean + Vector2d(reckoned_.turn_rate * kBoatTick, 0), Matrix2d{{1, -kBoatTick}, {0, 1}},
                   Vector2d(1e-5 * kBoatTick, 1e-8 * kBoatTick).asDiagonal());
  if (readings.compass) heading_.update(*readings.compass - Angle(heading_.mean[0]), {1, 0}, square(3 * kDegree));
  reckoned_.pose.heading = Angle(heading_.mean[0]);
  past_.push_front(reckoned_.pose);
  if (past_.size() > kTicksKept) past_.pop_back();

  const auto follow = [&](Gaussian<2>& axis, double Vec2::*part) {
    axis.predict(axis.mean + Vector2d((reckoned_.velocity.*part + axis.mean[1]) * kBoatTick, 0),
                 Matrix2d{{1, kBoatTick}, {0, 1}}, Vector2d(0.02 * kBoatTick, 4e-4 * kBoatTick).asDiagonal());
    if (readings.gps) axis.update((*readings.gps).*part - axis.mean[0], {1, 0}, square(kGpsDeviation));
  };
  follow(axes_[0], &Vec2::x);
  follow(axes_[1], &Vec2::y);
}

void BoatNavigator::sight(double age, double slope, double slope_deviation, std::optional<double> depth) {
  const Pose camera =
      past_[std::min(static_cast<std::size_t>(std::lround(age / kBoatTick)), past_.size() - 1)] * kBoatFromCamera;
  const Vec2 ray = rotated({1, -slope}, camera.heading);
  if (!sighted_at_) {
    const Vec2 guess = camera.position + ray * depth.value_or(1);
    target_ = {{guess.x, guess.y, 0, 0}, Eigen::Vector4d(1, 1, square(0.15), square(0.15)).asDiagonal()};
  }
  const double since = time_ - age - sighted_at_.value_or(time_ - age);
  Gaussian<4>::Matrix motion = Gaussian<4>::Matrix::Identity();
  motion.topRightCorner<2, 2>().diagonal().setConstant(since);
  Gaussian<4>::Matrix noise;
  const Matrix2d one = square(kTargetAgility) * since * Matrix2d::Identity();
  noise << one * (since * since / 3), one * (since / 2), one * (since / 2), one;
  target_.predict(motion * target_.mean, motion, noise);
  sighted_at_ = time_ - age;

  // It lies on the ray, and perhaps at that depth.
  const auto measure = [&](Vec2 along, double value, double deviation) {
    target_.update(value - along.dot(Vec2{target_.mean[0], target_.mean[1]} - camera.position),
                   {along.x, along.y, 0, 0}, square(deviation));
  };
  if (depth) measure(unit_vector(camera.heading), *depth, 0.03 + 0.008 * square(*depth));
  const double distance = (Vec2{target_.mean[0], target_.mean[1]} - camera.position).norm();
  measure(unit_vector(ray.direction()).left(), 0, 0.01 + slope_deviation * distance);
}

std::optional<BoatNavigator::Target> BoatNavigator::target() const {
  if (!sighted_at_) return std::nullopt;
  const double age = time_ - *sighted_at_;
  const Vec2 velocity{target_.mean[2], target_.mean[3]};
  const Pose camera_from_water = (reckoned_.pose * kBoatFromCamera).inverse();
  return Target{camera_from_water * (Vec2{target_.mean[0], target_.mean[1]} + velocity * age),
                rotated(velocity, camera_from_water.heading), age};
}

}  // namespace driftlab
