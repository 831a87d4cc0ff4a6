#include "driftlab/inertial/kinematic_estimator.hpp"

#include <Eigen/Cholesky>

namespace driftlab::inertial {
namespace {

using Eigen::Matrix4d;
using Eigen::Vector4d;

/// With `side` 1, product(q, 1) * p is q ⊗ p; with -1 it is p ⊗ q.
Matrix4d product(const Vector4d& q, double side) {
  Matrix4d matrix = q[0] * Matrix4d::Identity();
  matrix.row(0).tail<3>() = -q.tail<3>();
  matrix.col(0).tail<3>() = q.tail<3>();
  matrix.bottomRightCorner<3, 3>() += side * cross_matrix(q.tail<3>());
  return matrix;
}

/// The matrix of v ↦ q ⊗ v ⊗ q*.
Matrix3d rotation_of(const Vector4d& q) {
  const Vector3d u = q.tail<3>();
  return (q[0] * q[0] - u.dot(u)) * Matrix3d::Identity() + 2 * u * u.transpose() + 2 * q[0] * cross_matrix(u);
}

/// The Jacobian of q ⊗ v ⊗ q* by q.
Eigen::Matrix<double, 3, 4> rotation_jacobian(const Vector4d& q, const Vector3d& v) {
  const Vector3d u = q.tail<3>();
  Eigen::Matrix<double, 3, 4> jacobian;
  jacobian << q[0] * v + u.cross(v),
      u.dot(v) * Matrix3d::Identity() + u * v.transpose() - v * u.transpose() - q[0] * cross_matrix(v);
  return 2 * jacobian;
}

/// A push integrated `times` times over a step of length one in which the body turns evenly: the sum over k of
/// [turn]ᵏ push / (k + times)!.
struct Integral {
  Vector3d value = Vector3d::Zero();
  Matrix3d by_push = Matrix3d::Zero();
  Matrix3d by_turn = Matrix3d::Zero();

  Integral(const Vector3d& push, const Vector3d& turn, int times, int terms) {
    Matrix3d power = Matrix3d::Identity();
    Matrix3d jacobian = Matrix3d::Zero();
    double factorial = times;
    for (int k = 0; k < terms; factorial *= ++k + times) {
      by_push += power / factorial;
      by_turn += jacobian / factorial;
      jacobian = cross_matrix(turn) * jacobian - cross_matrix(power * push);
      power = cross_matrix(turn) * power;
    }
    value = by_push * push;
  }
};

}  // namespace

KinematicEstimator::Step KinematicEstimator::step(const State& state, const ImuSample& measurement, double duration,
                                                  bool euler) {
  const Vector4d q = state.segment<4>(kQuaternion);
  const Vector3d turn = measurement.gyro * duration;
  const Quaterniond turned = rotation_by(turn);
  const Vector4d by(turned.w(), turned.x(), turned.y(), turned.z());
  Step step{state, bayes::Gaussian<10>::Matrix::Identity(), Eigen::Matrix<double, 10, 6>::Zero()};

  step.next.segment<4>(kQuaternion) = product(q, 1) * by;
  step.by_state.block<4, 4>(kQuaternion, kQuaternion) = product(by, -1);
  step.by_reading.block<4, 3>(kQuaternion, 3) =
      product(q, 1) * product(by, -1).rightCols<3>() * left_jacobian(turn) * (duration / 2);

  step.next.segment<3>(kPosition) += state.segment<3>(kVelocity) * duration;
  step.by_state.block<3, 3>(kPosition, kVelocity) = Matrix3d::Identity() * duration;
  const auto push = [&](int part, const Integral& integral, double factor) {
    step.next.segment<3>(part) += rotation_of(q) * integral.value * factor;
    step.by_state.block<3, 4>(part, kQuaternion) = rotation_jacobian(q, integral.value) * factor;
    step.by_reading.middleRows<3>(part) << rotation_of(q) * integral.by_push * factor,
        rotation_of(q) * integral.by_turn * (factor * duration);
  };
  constexpr int kTerms = 20;
  push(kVelocity, {measurement.accel, turn, 1, euler ? 1 : kTerms}, duration);
  push(kPosition, {measurement.accel, turn, 2, euler ? 0 : kTerms}, duration * duration);
  return step;
}

void KinematicEstimator::predict(const ImuSample& measurement, double duration, double deviation, bool euler) {
  const auto [next, by_state, by_reading] = step(belief_.mean, measurement, duration, euler);
  belief_.predict(next, by_state, deviation * deviation * by_reading * by_reading.transpose());
}

void KinematicEstimator::update(const State& measured, double deviation) {
  // The errors are independent, so the numbers can be taken one by one. A perfect one of a certain state says nothing.
  for (int i = 0; i < 10; ++i)
    belief_.update(measured[i] - belief_.mean[i], State::Unit(i), deviation * deviation + 1e-14);
  State normalised = belief_.mean;
  const Vector4d q = normalised.segment<4>(kQuaternion).normalized();
  bayes::Gaussian<10>::Matrix jacobian = bayes::Gaussian<10>::Matrix::Identity();
  jacobian.block<4, 4>(kQuaternion, kQuaternion) =
      (Matrix4d::Identity() - q * q.transpose()) / normalised.segment<4>(kQuaternion).norm();
  normalised.segment<4>(kQuaternion) = q;
  belief_.predict(normalised, jacobian, bayes::Gaussian<10>::Matrix::Zero());
}

double KinematicEstimator::nees(const State& truth) const {
  Eigen::MatrixXd free = Eigen::MatrixXd::Zero(9, 10);
  free.topLeftCorner<3, 3>().setIdentity();
  free.block<3, 4>(3, kQuaternion) = product(belief_.mean.segment<4>(kQuaternion), 1).rightCols<3>().transpose();
  free.bottomRightCorner<3, 3>().setIdentity();
  const Eigen::VectorXd error = free.lazyProduct(truth - belief_.mean);
  const Eigen::MatrixXd half = free.lazyProduct(belief_.covariance);
  const Eigen::LDLT<Eigen::MatrixXd> factors(half.lazyProduct(free.transpose()));
  return factors.vectorD().minCoeff() > 1e-13 ? error.dot(factors.solve(error)) : NAN;
}

}  // namespace driftlab::inertial
