#include "driftlab/models/range/beam_model.hpp"

#include <algorithm>
#include <numeric>

#include "driftlab/core/geometry.hpp"

namespace driftlab::models {
namespace {

/// The probability that a standard normal is above `z`.
double upper_tail(double z) {
  return z < -6 ? 1 : z > 9 ? 0 : std::erfc(z / std::sqrt(2.0)) / 2;
}

double normal_density(double error, double deviation) {
  const double squared = square(error / deviation);
  return squared > 200 ? 0 : std::exp(-squared / 2) / (std::sqrt(kTwoPi) * deviation);
}

double sum_of(const BeamMixture::ByCause& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

void BeamMixture::normalise() {
  const double sum = sum_of(weights);
  for (double& weight : weights) weight /= sum;
}

BeamMixture::ByCause BeamMixture::parts(const RangeMeasurement& measurement) const {
  const auto [range, expected, max_range] = measurement;
  const double hit = weights[kHit] / upper_tail(-expected / hit_deviation);  // no measurement is negative
  if (range >= max_range) return {hit * upper_tail((max_range - expected) / hit_deviation), 0, weights[kMax], 0};
  ByCause parts{hit * normal_density(range - expected, hit_deviation), 0, 0, weights[kRandom] / max_range};
  if (range < expected && weights[kShort] > 0) {
    parts[kShort] = weights[kShort] * short_rate * std::exp(-short_rate * range) /
                    -std::expm1(-short_rate * std::min(expected, max_range));
  }
  return parts;
}

double BeamMixture::density(const RangeMeasurement& measurement) const {
  return sum_of(parts(measurement));
}

double BeamMixture::sample(double expected, double max_range, Random& random) const {
  const double cause = random.uniform();
  if (cause < weights[kHit]) {
    double range = -1;
    while (range < 0) range = expected + hit_deviation * random.normal();
    return std::min(range, max_range);
  }
  if (cause < weights[kHit] + weights[kShort])
    return -std::log1p(random.uniform() * std::expm1(-short_rate * std::min(expected, max_range))) / short_rate;
  return cause < 1 - weights[kRandom] ? max_range : random.uniform(0, max_range);
}

double BeamMixture::field_density(double distance, double max_range) const {
  return weights[kHit] * normal_density(distance, hit_deviation) + (1 - weights[kHit]) / max_range;
}

BeamMixture::ByCause amcl_weights(const BeamMixture& mixture) {
  BeamMixture::ByCause weights = mixture.weights;
  weights[BeamMixture::kHit] *= normal_density(0, mixture.hit_deviation);
  const double highest = sum_of(weights) + weights[BeamMixture::kShort] * std::max(mixture.short_rate - 1, 0.0);
  for (double& weight : weights) weight /= highest;
  return weights;
}

}  // namespace driftlab::models
