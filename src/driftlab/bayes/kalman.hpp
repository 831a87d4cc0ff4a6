#pragma once

// The Kalman filter's two steps (Probabilistic Robotics, tables 3.1 and 3.3). The caller evaluates its own models and
// their Jacobians, so the same code serves the linear and the extended filter.

#include <Eigen/LU>

#include "driftlab/core/eigen_layout.hpp"

namespace driftlab::bayes {

template <int States>
struct Gaussian {
  using Vector = Eigen::Matrix<double, States, 1>;
  using Matrix = Eigen::Matrix<double, States, States>;

  alignas(kAlignmentOf<Vector>) Vector mean = Vector::Zero();
  alignas(kAlignmentOf<Matrix>) Matrix covariance = Matrix::Zero();

  /// `next` is where the model takes the mean, and `jacobian` is its Jacobian.
  void predict(const Vector& next, const Matrix& jacobian, const Matrix& noise) {
    mean = next;
    covariance = jacobian * covariance * jacobian.transpose() + noise;
  }

  /// `innovation` is the measurement less the one expected at the mean, and `jacobian` is the Jacobian of the latter.
  template <int Measurements>
  void update(const Eigen::Matrix<double, Measurements, 1>& innovation,
              const Eigen::Matrix<double, Measurements, States>& jacobian,
              const Eigen::Matrix<double, Measurements, Measurements>& noise) {
    const Eigen::Matrix<double, Measurements, Measurements> innovation_covariance =
        jacobian * covariance * jacobian.transpose() + noise;
    const Eigen::Matrix<double, States, Measurements> gain =
        covariance * jacobian.transpose() * innovation_covariance.inverse();
    mean += gain * innovation;
    // Joseph's form stays symmetric and positive under rounding.
    const Matrix kept = Matrix::Identity() - gain * jacobian;
    covariance = kept * covariance * kept.transpose() + gain * noise * gain.transpose();
  }

  void update(double innovation, const Vector& jacobian, double variance) {
    using Single = Eigen::Matrix<double, 1, 1>;
    update<1>(Single(innovation), jacobian.transpose(), Single(variance));
  }
};

}  // namespace driftlab::bayes
