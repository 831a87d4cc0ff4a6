#include "driftlab/landmarks/joint/joint_noise.hpp"

namespace driftlab::landmarks {
namespace {

/// The likeliest variance under a log-normal prior, which forgives a guess that is a hundred times too large.
double likeliest_variance(double squares, double freedom, double guess) {
  if (guess <= 0) return 0;
  const double precision = 1 / JointNoise::kLogPriorVariance;
  double low = -20;
  double high = 20;
  for (int i = 0; i < 40; ++i) {
    const double middle = (low + high) / 2;
    const double slope = (squares / guess * std::exp(-middle) - freedom) / 2 - precision * middle;
    (slope > 0 ? low : high) = middle;
  }
  return guess * std::exp(low);
}

}  // namespace

JointNoise JointNoise::of(const models::RobotModel& model) {
  const auto& [motion, sensor] = model;
  return {{motion.forward_noise, motion.turn_noise, motion.slip_noise, sensor.range_noise, sensor.bearing_noise,
           sensor.fix_noise},
          sensor.outlier_rate};
}

JointNoise JointNoise::with_biases() const {
  constexpr double kShare = 0.25;
  JointNoise shared = *this;
  // A landmark that is not quite where the map has it shows most in the bearing from nearby.
  shared.terms[kBearingNoise][1] = terms[kRangeNoise][0] * 0.01;
  for (const NoiseSource source : {kRangeNoise, kBearingNoise, kFixNoise}) {
    for (std::size_t i = 0; i < terms[source].size(); ++i) {
      shared.terms[bias_of(source)][i] = shared.terms[source][i] * kShare;
      shared.terms[source][i] *= 1 - kShare;
    }
  }
  return shared;
}

void JointNoise::write_to(models::RobotModel& model) const {
  auto& [motion, sensor] = model;
  motion.forward_noise = terms[kForwardNoise];
  motion.turn_noise = terms[kTurnNoise];
  motion.slip_noise = terms[kSlipNoise];
  const auto whole = [&](NoiseSource source, std::size_t i) { return terms[source][i] + terms[bias_of(source)][i]; };
  sensor.range_noise = {whole(kRangeNoise, 0), whole(kRangeNoise, 1), 0};
  sensor.bearing_noise = {whole(kBearingNoise, 0), 0, 0};
  sensor.fix_noise = {whole(kFixNoise, 0), 0, 0};
  sensor.outlier_rate = outlier_rate;
}

void NoiseLearner::add(NoiseSource source, const models::VarianceTerms& coefficients,
                       const models::VarianceTerms& features, const bayes::KalmanSmoother::Residual& residual) {
  const double whole = std::max(models::variance(coefficients, features), 1e-300);
  for (std::size_t i = 0; i < features.size(); ++i) {
    const double part = coefficients[i] * features[i];
    squares_[source][i] += coefficients[i] * part * square(residual.score);
    const double freedom = part * std::max(residual.information, 0.0);
    freedom_[source][i] += freedom;
    for (std::size_t j = 0; j < features.size(); ++j)
      information_[source][i][j] += freedom * coefficients[j] * features[j] / whole / 2;
  }
}

void NoiseLearner::add_observation(double outlier_probability) {
  observations_ += 1;
  outliers_ += outlier_probability;
}

void NoiseLearner::fade(double factor) {
  const auto fade_all = [factor](auto& rows) {
    for (models::VarianceTerms& terms : rows) {
      for (double& sum : terms) sum *= factor;
    }
  };
  fade_all(squares_);
  fade_all(freedom_);
  for (auto& matrix : information_) fade_all(matrix);
  observations_ *= factor;
  outliers_ *= factor;
}

JointNoise NoiseLearner::noise() const {
  // The guess of the outlier rate counts as so many observations.
  constexpr double kPriorObservations = 50;
  JointNoise noise;
  for (std::size_t source = 0; source < kNoiseSources; ++source) {
    for (std::size_t i = 0; i < noise.terms[source].size(); ++i) {
      noise.terms[source][i] = likeliest_variance(squares_[source][i], freedom_[source][i], guess_.terms[source][i]);
    }
  }
  noise.outlier_rate = std::clamp(
      (outliers_ + kPriorObservations * guess_.outlier_rate) / (observations_ + kPriorObservations), 0.005, 0.3);
  return noise;
}

}  // namespace driftlab::landmarks
