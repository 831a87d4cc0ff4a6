#pragma once

#include <Eigen/Core>
#include <functional>

#include "driftlab/core/random.hpp"

namespace driftlab::testing {

/// The Jacobian at zero of a function of `inputs` numbers, by central differences.
inline Eigen::MatrixXd differences(int inputs, const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& function) {
  constexpr double kStep = 1e-6;
  Eigen::MatrixXd jacobian(function(Eigen::VectorXd::Zero(inputs)).size(), inputs);
  for (int i = 0; i < inputs; ++i) {
    const Eigen::VectorXd step = kStep * Eigen::VectorXd::Unit(inputs, i);
    jacobian.col(i) = (function(step) - function(-step)) / (2 * kStep);
  }
  return jacobian;
}

/// The largest difference, over the largest entry or one.
inline double mismatch(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return (a - b).cwiseAbs().maxCoeff() / std::max(a.cwiseAbs().maxCoeff(), 1.0);
}

inline Eigen::Vector3d normals(Random& random, double deviation = 1) {
  return deviation * Eigen::Vector3d{random.normal(), random.normal(), random.normal()};
}

}  // namespace driftlab::testing
