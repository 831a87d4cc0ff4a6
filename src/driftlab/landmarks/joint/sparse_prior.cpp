#include "driftlab/landmarks/joint/sparse_prior.hpp"

#include <Eigen/Core>

namespace driftlab::landmarks {
namespace {

/// Before any data. A sensor is often ahead of the axle or behind it.
double odds_of_guess(Term term) {
  return term == kSensorX ? 1 : 9;
}

/// Where two terms explain the same thing, the later one gets it. So the rarest faults come first.
constexpr std::array kRarestFirst{kCurrentX,  kCurrentY,  kSpeedOffset, kTurnDrag,    kSensorY,  kBearingStretch,
                                  kRangeTilt, kRangeBend, kTurnOffset,  kRangeOffset, kVeer,     kBearingOffset,
                                  kDelay,     kSensorX,   kRangeScale,  kSpeedScale,  kTurnScale};

}  // namespace

SparseEstimate under_sparse_prior(const bayes::KalmanSmoother& filter, const Calibration& guess,
                                  const Calibration& deviations) {
  constexpr int kStates = state_of(kTerms);
  Eigen::Matrix<double, kStates, 1> mean;
  Eigen::Matrix<double, kStates, kStates> covariance;
  for (int a = 0; a < kStates; ++a) {
    mean[a] = filter.mean(static_cast<std::size_t>(a));
    for (int b = 0; b < kStates; ++b)
      covariance(a, b) = filter.covariance(static_cast<std::size_t>(a), static_cast<std::size_t>(b));
  }
  SparseEstimate estimate;
  for (const Term term : kRarestFirst) {
    const auto i = static_cast<int>(state_of(term));
    const double variance = covariance(i, i);
    if (!(variance > 1e-12 * square(deviations[term])) || deviations[term] == 0) continue;
    const double off = mean[i] - guess[term];
    const double odds =
        odds_of_guess(term) * deviations[term] / std::sqrt(variance) * std::exp(-square(off) / (2 * variance));
    const double spike = estimate.as_guessed[term] = odds / (1 + odds);
    // The mixture of the two cases is replaced by the normal law with its moments.
    const Eigen::Matrix<double, kStates, 1> gain = covariance.col(i) / variance;
    mean -= spike * off * gain;
    covariance += spike * ((1 - spike) * square(off) - variance) * gain * gain.transpose();
  }
  estimate.belief = {.mean = {{mean[0], mean[1]}, Angle(mean[2])},
                     .covariance = {covariance(0, 0), covariance(0, 1), covariance(1, 1)},
                     .heading_agreement = std::exp(-covariance(2, 2) / 2),
                     .heading_variance = covariance(2, 2)};
  return estimate;
}

}  // namespace driftlab::landmarks
