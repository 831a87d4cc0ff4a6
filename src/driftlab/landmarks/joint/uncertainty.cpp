#include "driftlab/landmarks/joint/uncertainty.hpp"

#include <Eigen/Cholesky>

namespace driftlab::landmarks {

Uncertainty uncertainty_of(const std::function<double(const models::RobotModel&)>& value,
                           const JointSolution& solution) {
  constexpr double kNudge = 1e-6;
  const double centre = value(solution.model);
  double variance = 0;
  double prior_variance = 0;

  Calibration slopes{};
  for (std::size_t term = 0; term < kTerms; ++term) {
    models::RobotModel model = solution.model;
    Calibration calibration = calibration_of(model);
    calibration[term] += kNudge;
    set_calibration(model, calibration);
    slopes[term] = (value(model) - centre) / kNudge;
    prior_variance += square(slopes[term] * solution.prior_deviations[term]);
  }
  for (std::size_t a = 0; a < kTerms; ++a) {
    for (std::size_t b = 0; b < kTerms; ++b) variance += slopes[a] * solution.covariance[a][b] * slopes[b];
  }

  for (std::size_t source = 0; source < kNoiseSources; ++source) {
    Eigen::Vector3d slope;
    Eigen::Matrix3d information = Eigen::Matrix3d::Identity() / JointNoise::kLogPriorVariance;
    for (std::size_t i = 0; i < 3; ++i) {
      JointNoise noise = solution.noise;
      noise.terms[source][i] *= 1 + kNudge;
      models::RobotModel model = solution.model;
      noise.write_to(model);
      const auto row = static_cast<Eigen::Index>(i);
      slope[row] = (value(model) - centre) / kNudge;
      information.col(row) += Eigen::Map<const Eigen::Vector3d>(solution.noise_information[source][i].data());
    }
    variance += slope.dot(information.llt().solve(slope));
    prior_variance += slope.squaredNorm() * JointNoise::kLogPriorVariance;
  }
  return {std::sqrt(std::max(variance, 0.0)), std::sqrt(prior_variance)};
}

}  // namespace driftlab::landmarks
