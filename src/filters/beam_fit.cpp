#include "filters/beam_fit.hpp"

#include <algorithm>
#include <vector>

#include "core/geometry.hpp"

namespace driftlab {
namespace {

struct ShortShare {
  double range;
  double limit;
  double weight;
};

/// The rate at which cut-off exponentials have the readings' mean. That mean falls as the rate grows.
double fit_short_rate(const std::vector<ShortShare>& shares) {
  double low = 0.01;
  double high = 50;
  for (int round = 0; round < 16; ++round) {
    const double rate = std::sqrt(low * high);
    double excess = 0;
    for (const auto& [range, limit, weight] : shares)
      excess += weight * (1 / rate - limit / std::expm1(std::min(rate * limit, 50.0)) - range);
    (excess > 0 ? low : high) = rate;
  }
  return std::sqrt(low * high);
}

}  // namespace

BeamFitStep refit_mixture(const BeamMixture& mixture, std::span<const WeightedReading> readings,
                          double least_deviation) {
  BeamFitStep step{mixture};
  BeamMixture::ByCause totals{};
  std::vector<ShortShare> shorts;
  double total = 0, hits = 0, errors = 0, squared_errors = 0;
  for (const auto& [reading, weight] : readings) {
    const BeamMixture::ByCause parts = mixture.parts(reading);
    const double density = parts[0] + parts[1] + parts[2] + parts[3] + 1e-300;
    total += weight;
    step.log_likelihood += weight * std::log(density);
    for (std::size_t cause = 0; cause < totals.size(); ++cause) totals[cause] += weight * parts[cause] / density;
    if (reading.range >= reading.max_range) continue;
    const double hit = weight * parts[BeamMixture::kHit] / density;
    hits += hit;
    errors += hit * (reading.range - reading.expected);
    squared_errors += hit * square(reading.range - reading.expected);
    if (const double share = parts[BeamMixture::kShort] / density; share > 1e-3)
      shorts.push_back({reading.range, std::min(reading.expected, reading.max_range), weight * share});
  }
  if (total <= 0) return step;
  step.log_likelihood /= total;
  // A trace of each cause is kept, so that one that has not been seen yet can still be learned.
  for (std::size_t cause = 0; cause < totals.size(); ++cause)
    step.mixture.weights[cause] = mixture.weights[cause] > 0 ? totals[cause] / total + 1e-4 : 0;
  step.mixture.normalise();
  if (hits > 1e-9) {
    step.mixture.hit_deviation = std::max(std::sqrt(squared_errors / hits), least_deviation);
    step.hit_offset = errors / hits;
  }
  if (!shorts.empty()) step.mixture.short_rate = fit_short_rate(shorts);
  return step;
}

}  // namespace driftlab
