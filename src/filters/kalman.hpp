#pragma once

// The Kalman filter's two steps (Probabilistic Robotics, tables 3.1 and 3.3). The caller evaluates its own models and
// their Jacobians, so the same code serves the linear and the extended filter.

#include <Eigen/LU>

namespace driftlab {

template <int States>
struct Gaussian {
  using Vector = Eigen::Matrix<double, States, 1>;
  using Matrix = Eigen::Matrix<double, States, States>;

  Vector mean = Vector::Zero();
  Matrix covariance = Matrix::Zero();

  /// `next` is where the model takes the mean, and `slope` is its Jacobian.
  void predict(const Vector& next, const Matrix& slope, const Matrix& noise) {
    mean = next;
    covariance = slope * covariance * slope.transpose() + noise;
  }

  /// `innovation` is the reading less the one expected at the mean, and `slope` is the Jacobian of the latter.
  template <int Readings>
  void update(const Eigen::Matrix<double, Readings, 1>& innovation,
              const Eigen::Matrix<double, Readings, States>& slope,
              const Eigen::Matrix<double, Readings, Readings>& noise) {
    const Eigen::Matrix<double, Readings, Readings> spread = slope * covariance * slope.transpose() + noise;
    const Eigen::Matrix<double, States, Readings> gain = covariance * slope.transpose() * spread.inverse();
    mean += gain * innovation;
    // Joseph's form stays symmetric and positive under rounding.
    const Matrix kept = Matrix::Identity() - gain * slope;
    covariance = kept * covariance * kept.transpose() + gain * noise * gain.transpose();
  }

  void update(double innovation, const Vector& slope, double variance) {
    using Single = Eigen::Matrix<double, 1, 1>;
    update<1>(Single(innovation), slope.transpose(), Single(variance));
  }
};

}  // namespace driftlab
