#include "driftlab/bayes/variance_fit.hpp"

#include <algorithm>
#include <cmath>

#include "driftlab/core/geometry.hpp"

namespace driftlab::bayes {
namespace {

/// Of the prior on each logarithm: a guess that is wrong by a factor of ten is unremarkable.
constexpr double kPriorDeviation = 2.5;
constexpr double kTiny = 1e-30;

Vector3 logarithms(const models::VarianceTerms& terms) {
  return {std::log(std::max(terms[0], kTiny)), std::log(std::max(terms[1], kTiny)),
          std::log(std::max(terms[2], kTiny))};
}

models::VarianceTerms exponentials(const Vector3& logs) {
  return {std::exp(logs[0]), std::exp(logs[1]), std::exp(logs[2])};
}

}  // namespace

LocalShape variance_cost(std::span<const VarianceSample> samples, const models::VarianceTerms& guess,
                         const Vector3& log_coefficients) {
  LocalShape shape;
  const Vector3 log_guess = logarithms(guess);
  const double precision = 1 / square(kPriorDeviation);
  for (std::size_t i = 0; i < 3; ++i) {
    shape.value += precision * square(log_coefficients[i] - log_guess[i]) / 2;
    shape.gradient[i] = precision * (log_coefficients[i] - log_guess[i]);
    shape.hessian[i][i] = precision;
  }
  const models::VarianceTerms coefficients = exponentials(log_coefficients);
  for (const VarianceSample& sample : samples) {
    const double total = models::variance(coefficients, sample.features);
    const double ratio = sample.squared_error / total;
    const double half_weight = sample.weight / 2;
    Vector3 share{};  // d log(total) / d log(coefficient)
    for (std::size_t i = 0; i < 3; ++i) share[i] = coefficients[i] * sample.features[i] / total;
    shape.value += half_weight * (std::log(total) + ratio);
    for (std::size_t i = 0; i < 3; ++i) {
      shape.gradient[i] += half_weight * (1 - ratio) * share[i];
      shape.hessian[i][i] += half_weight * (1 - ratio) * share[i];
      for (std::size_t j = 0; j < 3; ++j) shape.hessian[i][j] += half_weight * (2 * ratio - 1) * share[i] * share[j];
    }
  }
  return shape;
}

models::VarianceTerms fit_variance(std::span<const VarianceSample> samples, const models::VarianceTerms& guess,
                                   const models::VarianceTerms& start) {
  const auto cost = [&](const Vector3& logs) { return variance_cost(samples, guess, logs); };
  models::VarianceTerms fitted =
      exponentials(minimise_newton_cg(cost, logarithms(start), {.step_tolerance = 1e-3}).minimum);
  for (std::size_t i = 0; i < 3; ++i) fitted[i] = guess[i] > 0 ? fitted[i] : 0;
  return fitted;
}

std::vector<double> unchanged_since(std::span<const double> squared_errors, double log_odds) {
  // Clipping keeps a lone outlier from passing for a jump.
  const auto clipped = [&](std::size_t i) { return std::min(squared_errors[i], 16.0); };
  // The log-likelihood of `count` errors at the level that fits them best, give or take one imagined error of size 1.
  const auto log_likelihood = [](double sum, std::size_t count) {
    const double n = static_cast<double>(count) + 1;
    return -n * std::log((sum + 1) / n) / 2;
  };
  const std::size_t count = squared_errors.size();
  double total = 0;
  for (std::size_t i = 0; i < count; ++i) total += clipped(i);

  // Entry i starts as the log posterior of a jump just before error i. Entry 0 stands for no jump.
  std::vector<double> weights(count);
  if (count == 0) return weights;
  weights[0] = log_likelihood(total, count);
  double older = 0;
  for (std::size_t i = 1; i < count; ++i) {
    older += clipped(i - 1);
    weights[i] = log_odds + log_likelihood(older, i) + log_likelihood(total - older, count - i);
  }
  const double peak = *std::max_element(weights.begin(), weights.end());
  double sum = 0;
  for (double& weight : weights) weight = sum += std::exp(weight - peak);
  for (double& weight : weights) weight /= sum;
  return weights;
}

}  // namespace driftlab::bayes
