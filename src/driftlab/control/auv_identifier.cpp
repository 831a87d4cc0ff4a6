#include "driftlab/control/auv_identifier.hpp"

#include <Eigen/LU>

#include "driftlab/core/se3.hpp"

namespace driftlab::control {
namespace {

using models::AuvParameters;

constexpr double kGuessDeviation = 0.6;  // of a logarithm
constexpr double kTurnError = 0.15 * kDegree;
constexpr double kDiveError = 0.03;    // m
constexpr double kTravelError = 0.04;  // m
/// The gyros are compared over so many rows at a time.
constexpr std::size_t kRowsATurn = 5;

/// Runs the model through one leg, and holds it at the measured attitude. Gives its travel through the water, and
/// appends the residuals of its turns and its dive, in standard deviations.
Vec2 replay(const models::AuvDynamics& dynamics, const AuvLeg& leg, models::AuvState& state,
            std::vector<double>& residuals) {
  state.position.setZero();
  Vector3d unexplained = Vector3d::Zero();
  for (std::size_t i = 0; i < leg.rows.size(); ++i) {
    const AuvLogRow& row = leg.rows[i];
    const Quaterniond before = state.world_from_body = rotation_by({0, 0, row.attitude.z()}) *
                                                       rotation_by({0, row.attitude.y(), 0}) *
                                                       rotation_by({row.attitude.x(), 0, 0});
    state = dynamics.advanced(state, row.controls, row.duration);
    unexplained += row.turn - turn_of(before.conjugate() * state.world_from_body);
    if ((i + 1) % kRowsATurn != 0) continue;
    residuals.insert(residuals.end(), {unexplained.y() / kTurnError, unexplained.z() / kTurnError});
    unexplained.setZero();
  }
  residuals.push_back((leg.dive - state.position.z()) / kDiveError);
  return {state.position.y(), state.position.x()};
}

/// A Kalman filter for each axis takes the current out of the travel: a steady part, and an eddy that fades. Gives the
/// travel that it predicted.
Vec2 follow_current(const AuvLeg& leg, Vec2 through_water, AuvIdentifier::Current& current,
                    std::vector<double>& residuals) {
  constexpr double kEddy = 0.025;    // m/s
  constexpr double kEddyLasts = 20;  // s
  constexpr double kWander = 5e-7;   // m²/s³
  double duration = 0;
  for (const AuvLogRow& row : leg.rows) duration += row.duration;
  const double kept = std::exp(-duration / kEddyLasts);
  const Eigen::Matrix2d fading = Vector2d(1, kept).asDiagonal();
  const Vector2d carries(duration, duration);
  const auto along = [&](bayes::Gaussian<2>& axis, double Vec2::*part) {
    axis.predict(fading * axis.mean, fading,
                 Vector2d(kWander * duration, square(kEddy) * (1 - square(kept))).asDiagonal());
    const double predicted = through_water.*part + carries.dot(axis.mean);
    if (!leg.travel) return predicted;
    const double innovation = *leg.travel.*part - predicted;
    residuals.push_back(innovation / std::sqrt(carries.dot(axis.covariance * carries) + square(kTravelError)));
    axis.update(innovation, carries, square(kTravelError));
    return predicted;
  };
  return {along(current[0], &Vec2::x), along(current[1], &Vec2::y)};
}

AuvIdentifier::Current any_current() {
  const bayes::Gaussian<2> axis{Vector2d::Zero(), Vector2d(0.25, 1e-3).asDiagonal()};
  return {axis, axis};
}

models::AuvState cruising() {
  models::AuvState state;
  state.velocity[0] = 1.5;
  return state;
}

}  // namespace

const std::array<AuvIdentifier::Coefficient, AuvIdentifier::kCount> AuvIdentifier::kCoefficients{
    {{"thrust_coefficient", "Thrust at rest", &AuvParameters::thrust_coefficient},
     {"idle_advance", "Advance ratio of no thrust", &AuvParameters::idle_advance},
     {"axial_drag", "Drag ahead", &AuvParameters::axial_drag},
     {"linear_drag", "Linear drag", &AuvParameters::linear_drag},
     {"cross_drag", "Drag across", &AuvParameters::cross_drag},
     {"hull_lift", "Hull lift", &AuvParameters::hull_lift},
     {"fin_lift", "Fin lift", &AuvParameters::fin_lift},
     {"added_along", "Added mass ahead", &AuvParameters::added_along},
     {"added_across", "Added mass across", &AuvParameters::added_across},
     {"added_turning", "Added inertia", &AuvParameters::added_turning}}};

AuvIdentifier::AuvIdentifier(const AuvParameters& guess)
    : guess_(guess), deviations_(Vector::Constant(kGuessDeviation)), state_(cruising()), current_(any_current()) {}

AuvParameters AuvIdentifier::with(const Vector& logarithms) const {
  AuvParameters parameters = guess_;
  for (int i = 0; i < kCount; ++i) parameters.*kCoefficients.at(i).field *= std::exp(logarithms[i]);
  return parameters;
}

void AuvIdentifier::refit() {
  const auto residuals_of = [&](const Vector& logarithms) {
    const models::AuvDynamics dynamics(with(logarithms), {});
    state_ = cruising();
    current_ = any_current();
    std::vector<double> residuals;
    for (std::size_t i = 0; i < legs_.size(); ++i) {
      const Vec2 through_water = replay(dynamics, legs_[i], state_, residuals);
      // The first leg only forgets the guess at the first velocity.
      if (i > 0) follow_current(legs_[i], through_water, current_, residuals);
      if (i == 0) residuals.clear();
    }
    return Eigen::VectorXd(Eigen::Map<Eigen::VectorXd>(residuals.data(), std::ssize(residuals)));
  };
  const auto cost_of = [](const Eigen::VectorXd& residuals, const Vector& logarithms) {
    return residuals.squaredNorm() + logarithms.squaredNorm() / square(kGuessDeviation);
  };
  constexpr double kNudge = 1e-4;
  const Eigen::VectorXd residuals = residuals_of(logarithms_);
  Eigen::Matrix<double, Eigen::Dynamic, kCount> jacobian(residuals.size(), kCount);
  for (int i = 0; i < kCount; ++i)
    jacobian.col(i) = (residuals_of(logarithms_ + kNudge * Vector::Unit(i)) - residuals) / kNudge;
  using Matrix = Eigen::Matrix<double, kCount, kCount>;
  const Matrix covariance =
      Matrix(jacobian.transpose().lazyProduct(jacobian) + Matrix::Identity() / square(kGuessDeviation)).inverse();
  Vector step = -covariance * (jacobian.transpose() * residuals + logarithms_ / square(kGuessDeviation));
  step /= std::max(step.lpNorm<Eigen::Infinity>() / 0.5, 1.0);
  for (int halvings = 0; halvings < 5; ++halvings, step /= 2) {
    if (cost_of(residuals_of(logarithms_ + step), logarithms_ + step) < cost_of(residuals, logarithms_)) {
      logarithms_ += step;
      deviations_ = covariance.diagonal().cwiseSqrt();
      return;
    }
  }
  residuals_of(logarithms_);
}

Vec2 AuvIdentifier::add(AuvLeg leg) {
  std::vector<double> residuals;
  const Vec2 through_water = replay({parameters(), {}}, leg, state_, residuals);
  const Vec2 predicted = follow_current(leg, through_water, current_, residuals);
  legs_.push_back(std::move(leg));
  // One step of Gauss-Newton each time, and ever more seldom.
  if (legs_.size() >= 6 && legs_.size() % (legs_.size() / 10 + 1) == 0) refit();
  return predicted;
}

}  // namespace driftlab::control
