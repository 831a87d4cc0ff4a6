#include "driftlab/inertial/boat_navigator.hpp"

namespace driftlab::inertial {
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

const Pose kBoatFromCamera{{-models::BoatCamera::kAft, 0}};

}  // namespace

BoatNavigator::BoatNavigator(const models::BoatModel& model) : model_(model), disturbances_(kImu) {
  heading_.covariance.diagonal() << 100, square(0.02);
  for (bayes::Gaussian<2>& axis : axes_) axis.covariance.diagonal() << 1e8, square(0.3);
}

void BoatNavigator::feel(const ImuSample& sample, const models::BoatState& expected) {
  if (!attitude_) attitude_.emplace(kImu, kRoaming, sample);
  attitude_->step(sample, models::kBoatTick);
  const Eigen::Quaterniond& attitude = attitude_->attitude();
  disturbances_.step(sample, attitude.conjugate() * Vector3d(0, 0, kStandardGravity), models::kBoatTick,
                     /*resting=*/false);
  const double turn_rate = (attitude * sample.gyro).z() - heading_.mean[1];
  const Vector3d measured = disturbances_.acceleration();
  const Vec2 predicted =
      rotated(expected.velocity - dead_reckoned_.velocity, Angle(-dead_reckoned_.pose.heading.radians())) *
      (1 / models::kBoatTick);
  const double gain = models::kBoatTick / (models::kBoatTick + kSmoothing);
  shove_ = shove_ + (Vec2{measured.x(), measured.y()} - predicted - shove_) * gain;
  twist_ += gain * ((turn_rate - expected.turn_rate) / models::kBoatTick - twist_);
  dead_reckoned_ = expected;
  dead_reckoned_.turn_rate = turn_rate;
}

void BoatNavigator::step(const models::BoatMeasurements& measurements, const models::TwinThrust& order) {
  time_ += models::kBoatTick;
  feel(measurements.imu, model_.advanced(dead_reckoned_, order, {}, models::kBoatTick));
  heading_.predict(heading_.mean + Vector2d(dead_reckoned_.turn_rate * models::kBoatTick, 0),
                   Matrix2d{{1, -models::kBoatTick}, {0, 1}},
                   Vector2d(1e-5 * models::kBoatTick, 1e-8 * models::kBoatTick).asDiagonal());
  if (measurements.compass)
    heading_.update(*measurements.compass - Angle(heading_.mean[0]), {1, 0}, square(3 * kDegree));
  dead_reckoned_.pose.heading = Angle(heading_.mean[0]);
  past_.push_front(dead_reckoned_.pose);
  if (past_.size() > kTicksKept) past_.pop_back();

  const auto follow = [&](bayes::Gaussian<2>& axis, double Vec2::*part) {
    axis.predict(axis.mean + Vector2d((dead_reckoned_.velocity.*part + axis.mean[1]) * models::kBoatTick, 0),
                 Matrix2d{{1, models::kBoatTick}, {0, 1}},
                 Vector2d(0.02 * models::kBoatTick, 4e-4 * models::kBoatTick).asDiagonal());
    if (measurements.gps) axis.update((*measurements.gps).*part - axis.mean[0], {1, 0}, square(kGpsDeviation));
  };
  follow(axes_[0], &Vec2::x);
  follow(axes_[1], &Vec2::y);
}

void BoatNavigator::sight(double age, double tangent, double tangent_deviation, std::optional<double> depth) {
  const Pose camera =
      past_[std::min(static_cast<std::size_t>(std::lround(age / models::kBoatTick)), past_.size() - 1)] *
      kBoatFromCamera;
  const Vec2 ray = rotated({1, -tangent}, camera.heading);
  if (!observed_at_) {
    const Vec2 guess = camera.position + ray * depth.value_or(1);
    target_ = {{guess.x, guess.y, 0, 0}, Eigen::Vector4d(1, 1, square(0.15), square(0.15)).asDiagonal()};
  }
  const double since = time_ - age - observed_at_.value_or(time_ - age);
  bayes::Gaussian<4>::Matrix motion = bayes::Gaussian<4>::Matrix::Identity();
  motion.topRightCorner<2, 2>().diagonal().setConstant(since);
  bayes::Gaussian<4>::Matrix noise;
  const Matrix2d one = square(kTargetAgility) * since * Matrix2d::Identity();
  noise << one * (since * since / 3), one * (since / 2), one * (since / 2), one;
  target_.predict(motion * target_.mean, motion, noise);
  observed_at_ = time_ - age;

  // It lies on the ray, and perhaps at that depth.
  const auto measure = [&](Vec2 along, double value, double deviation) {
    target_.update(value - along.dot(Vec2{target_.mean[0], target_.mean[1]} - camera.position),
                   {along.x, along.y, 0, 0}, square(deviation));
  };
  if (depth) measure(unit_vector(camera.heading), *depth, 0.03 + 0.008 * square(*depth));
  const double distance = (Vec2{target_.mean[0], target_.mean[1]} - camera.position).norm();
  measure(unit_vector(ray.direction()).left(), 0, 0.01 + tangent_deviation * distance);
}

std::optional<BoatNavigator::Target> BoatNavigator::target() const {
  if (!observed_at_) return std::nullopt;
  const double age = time_ - *observed_at_;
  const Vec2 velocity{target_.mean[2], target_.mean[3]};
  const Pose camera_from_water = (dead_reckoned_.pose * kBoatFromCamera).inverse();
  return Target{camera_from_water * (Vec2{target_.mean[0], target_.mean[1]} + velocity * age),
                rotated(velocity, camera_from_water.heading), age};
}

}  // namespace driftlab::inertial
