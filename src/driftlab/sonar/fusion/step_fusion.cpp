#include "driftlab/sonar/fusion/step_fusion.hpp"

namespace driftlab::sonar {
namespace {

enum Index { kX, kY, kHeading, kForward, kLeft, kScale };

/// How much a step may differ from the one before, as a fraction of the usual step.
constexpr double kStepChange = 0.3;
/// For a flat seabed, level flight and a steady altitude, none of which the matcher's covariance knows about.
constexpr double kSonarFloor = 0.003;
constexpr double kUnseenTurn = 0.04;  // rad over a metre
constexpr double kUnseenDrift = 0.1;  // of a step
constexpr double kCompassNoise = 2 * kDegree;

}  // namespace

StepFusion::StepFusion(const FusionOptions& options) : options_(options) {
  state_.mean << options.start.position.x, options.start.position.y, options.start.heading.radians(),
      options.usual_step, 0, options.scale;
  const double start = options.unseen_turns ? 1 : 0;
  State::Vector deviations;
  deviations << start * options.position_noise, start * options.position_noise, start * 0.3, options.usual_step,
      options.usual_step, options.scale_doubt * options.scale;
  state_.covariance = deviations.cwiseAbs2().asDiagonal();
}

void StepFusion::measure_step(const FusionMeasurements& measurements) {
  state_.covariance.diagonal().segment<2>(kForward).array() += square(kStepChange * options_.usual_step);
  if (measurements.sonar) {
    // The sonar reads scale * step. That is linearised about its own measurement, which is far nearer than the
    // prediction.
    const Eigen::Vector2d read(measurements.sonar->mean.position.x, measurements.sonar->mean.position.y);
    Eigen::Matrix<double, 2, 6> jacobian = Eigen::Matrix<double, 2, 6>::Zero();
    jacobian.block<2, 2>(0, kForward).diagonal().fill(scale());
    jacobian.col(kScale) = read / scale();
    const Eigen::Matrix2d noise = measurements.sonar->covariance.topLeftCorner<2, 2>() +
                                  square(kSonarFloor * options_.usual_step * scale()) * Eigen::Matrix2d::Identity();
    state_.update<2>(read - scale() * state_.mean.segment<2>(kForward), jacobian, noise);
  }
  if (measurements.length) {
    const Eigen::Vector2d step = state_.mean.segment<2>(kForward);
    State::Vector jacobian = State::Vector::Zero();
    jacobian.segment<2>(kForward) = step.norm() > 0 ? step.normalized() : Eigen::Vector2d::UnitX();
    state_.update(*measurements.length - step.norm(), jacobian, square(options_.length_noise * options_.usual_step));
  }
}

void StepFusion::move(const FusionMeasurements& measurements) {
  const Angle heading(state_.mean[kHeading]);
  const Vec2 step = rotated({state_.mean[kForward], state_.mean[kLeft]}, heading);
  State::Vector next = state_.mean;
  next.head<3>() +=
      Eigen::Vector3d(step.x, step.y, measurements.sonar ? measurements.sonar->mean.heading.radians() : 0);
  State::Matrix jacobian = State::Matrix::Identity();
  jacobian.block<2, 2>(kX, kForward) = planar_rotation(heading).topLeftCorner<2, 2>();
  jacobian(kX, kHeading) = -step.y;
  jacobian(kY, kHeading) = step.x;
  State::Matrix noise = State::Matrix::Zero();
  if (measurements.sonar) noise(kHeading, kHeading) = measurements.sonar->covariance(2, 2);
  if (options_.unseen_turns || !measurements.sonar) noise(kHeading, kHeading) += square(kUnseenTurn) * step.norm();
  if (options_.unseen_turns) noise(kX, kX) = noise(kY, kY) = square(kUnseenDrift * step.norm());
  state_.predict(next, jacobian, noise);
}

void StepFusion::measure_pose(const FusionMeasurements& measurements) {
  if (measurements.position) {
    state_.update(measurements.position->x - state_.mean[kX], State::Vector::Unit(kX), square(options_.position_noise));
    state_.update(measurements.position->y - state_.mean[kY], State::Vector::Unit(kY), square(options_.position_noise));
  } else if (measurements.heading) {
    state_.update(*measurements.heading - Angle(state_.mean[kHeading]), State::Vector::Unit(kHeading),
                  square(kCompassNoise));
  }
}

void StepFusion::step(const FusionMeasurements& measurements) {
  measure_step(measurements);
  move(measurements);
  measure_pose(measurements);
  state_.mean[kScale] = std::max(scale(), 1e-3 * options_.scale);
  distance_ += state_.mean.segment<2>(kForward).norm();
}

Pose StepFusion::pose() const {
  return {{state_.mean[kX], state_.mean[kY]}, Angle(state_.mean[kHeading])};
}

Covariance2 StepFusion::position_covariance() const {
  return {state_.covariance(kX, kX), state_.covariance(kX, kY), state_.covariance(kY, kY)};
}

double StepFusion::scale() const {
  return state_.mean[kScale];
}

}  // namespace driftlab::sonar
