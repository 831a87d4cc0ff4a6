// Dead reckoning with the kinematic estimator: 1 m/s² for ten seconds.

#include <cstdio>

#include "filters/kinematic_estimator.hpp"

int main() {
  driftlab::KinematicEstimator estimator;
  for (int sample = 0; sample < 300; ++sample)
    estimator.predict({0, {1, 0, 0}}, 1.0 / 30, /*deviation=*/0.05, /*euler=*/false);
  const auto& [mean, covariance] = estimator.belief();
  std::printf("x = %.3f m, give or take %.3f\n", mean[0], std::sqrt(covariance(0, 0)));
}
