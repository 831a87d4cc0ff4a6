#include "driftlab/laser/beam_fit.hpp"

#include <algorithm>
#include <vector>

#include "driftlab/bayes/expectation_maximisation.hpp"
#include "driftlab/core/geometry.hpp"

namespace driftlab::laser {
namespace {

struct ShortShare {
  double range;
  double limit;
  double weight;
};

/// The rate at which cut-off exponentials have the measurements' mean. That mean falls as the rate grows.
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

BeamFitStep refit_mixture(const models::BeamMixture& mixture, std::span<const WeightedMeasurement> measurements,
                          double least_deviation) {
  BeamFitStep step{mixture};
  models::BeamMixture::ByCause totals{};
  std::vector<ShortShare> shorts;
  double total = 0, hits = 0, errors = 0, squared_errors = 0;
  for (const auto& [measurement, weight] : measurements) {
    const models::BeamMixture::ByCause parts = mixture.parts(measurement);
    const double density = parts[0] + parts[1] + parts[2] + parts[3] + 1e-300;
    total += weight;
    step.log_likelihood += weight * std::log(density);
    for (std::size_t cause = 0; cause < totals.size(); ++cause) totals[cause] += weight * parts[cause] / density;
    if (measurement.range >= measurement.max_range) continue;
    const double hit = weight * parts[models::BeamMixture::kHit] / density;
    hits += hit;
    errors += hit * (measurement.range - measurement.expected);
    squared_errors += hit * square(measurement.range - measurement.expected);
    if (const double share = parts[models::BeamMixture::kShort] / density; share > 1e-3)
      shorts.push_back({measurement.range, std::min(measurement.expected, measurement.max_range), weight * share});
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

BeamFit fit_beam_model(std::vector<WeightedMeasurement> measurements, bool fit_wall) {
  constexpr std::size_t kMostIterations = 100;
  const double wall = std::min(measurements.at(0).reading.expected, measurements[0].reading.max_range);
  BeamFit fit;
  const auto e_step = [&](const BeamFit::Iteration& now) {
    const BeamFitStep step = refit_mixture(now.mixture, measurements, 1e-4 * wall);
    fit.iterations.push_back({now.mixture, now.wall_shift, step.log_likelihood});
    return step;
  };
  const auto m_step = [&](const BeamFitStep& step, const BeamFit::Iteration& now) {
    const double shift = fit_wall ? step.hit_offset : 0;
    for (WeightedMeasurement& weighted : measurements) weighted.reading.expected += shift;
    return BeamFit::Iteration{step.mixture, now.wall_shift + shift, step.log_likelihood};
  };
  const auto converged = [&](const BeamFit::Iteration& before, const BeamFit::Iteration& after) {
    return fit.iterations.size() > 1 && after.log_likelihood - before.log_likelihood < 1e-6;
  };
  bayes::ExpectationMaximisation<BeamFit::Iteration> em({{{0.25, 0.25, 0.25, 0.25}, 0.15 * wall, 1 / wall}},
                                                        kMostIterations);
  while (em.running()) em.iterate(e_step, m_step, converged);
  fit.converged = em.state() == bayes::EmState::kConverged;
  return fit;
}

double densest_range(std::vector<double> ranges, double max_range) {
  std::erase_if(ranges, [&](double range) { return range >= max_range; });
  if (ranges.empty()) return max_range;
  std::sort(ranges.begin(), ranges.end());
  const std::size_t span = ranges.size() / 5;
  std::size_t best = 0;
  for (std::size_t i = 1; i + span < ranges.size(); ++i) {
    if (ranges[i + span] - ranges[i] < ranges[best + span] - ranges[best]) best = i;
  }
  return ranges[best + span / 2];
}

double guess_max_range(std::vector<double> ranges) {
  std::erase_if(ranges, [](double range) { return std::isinf(range); });
  const double longest = *std::max_element(ranges.begin(), ranges.end());
  const bool repeated = std::count(ranges.begin(), ranges.end(), longest) >= 3;
  return repeated && longest > 1.1 * densest_range(ranges, longest) ? longest : 1.25 * longest;
}

}  // namespace driftlab::laser
