#include "driftlab/landmarks/noise_inflation.hpp"

#include <cmath>

namespace driftlab::landmarks {
namespace {

/// The odds for the first factor are the share of recent steps that were inflated, so chance seldom inflates a good
/// model. Each further factor is less likely again.
constexpr double kRareInflation = 0.01;
constexpr double kInflationMemory = 5;  // steps
constexpr double kFactorLogOdds = -1;

/// The log-likelihood of a measurement, in units of its standard deviation, if errors are normal and the pose is known.
constexpr double kGoodFit = -1.4;
/// An inflated step has to end with the observations fitting. If they contradict each other, the fault is the sensor's.
constexpr double kLeastInflatedFit = -3.5;

}  // namespace

double count_measurements(std::span<const models::ObservationModel> observations) {
  double count = 0;
  for (const models::ObservationModel& observation : observations)
    count += (observation.range() ? 1 : 0) + (observation.bearing() ? 1 : 0);
  return count;
}

double NoiseInflation::step(LandmarkFilter& filter, const models::MotionModel& motion,
                            std::span<const models::ObservationModel> observations, Random& random) {
  // One measurement cannot show whether it or the motion is at fault.
  const double measurements = count_measurements(observations);
  if (measurements > 1) before_ = filter.cloud();
  double best_score = filter.step(motion, observations, random).log_total_weight;
  double best_factor = 1;
  if (measurements <= 1) return best_factor;

  double log_odds = std::log(kRareInflation + rate_);
  for (const double factor : kInflations) {
    if (log_odds + kGoodFit * measurements < best_score) break;  // Not even a good fit could win.
    LandmarkFilter retry(before_);
    const double log_fit = retry.step(motion.inflated(factor), observations, random).log_total_weight;
    if (log_odds + log_fit > best_score && log_fit > kLeastInflatedFit * measurements) {
      filter = std::move(retry);
      best_score = log_odds + log_fit;
      best_factor = factor;
    }
    log_odds += kFactorLogOdds;
  }
  rate_ += ((best_factor > 1 ? 1 : 0) - rate_) / kInflationMemory;
  return best_factor;
}

}  // namespace driftlab::landmarks
