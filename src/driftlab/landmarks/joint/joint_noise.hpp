#pragma once

// The noise of the joint filter, and how it is learned.

#include <array>

#include "driftlab/bayes/kalman_smoother.hpp"
#include "driftlab/landmarks/sufficient_statistics.hpp"

namespace driftlab::landmarks {

/// A measurement's error has two parts. One is new each time. The other, its bias, persists while the landmark is seen
/// from much the same place.
enum NoiseSource : std::size_t {
  kForwardNoise,
  kTurnNoise,
  kSlipNoise,
  kRangeNoise,
  kBearingNoise,
  kFixNoise,
  kRangeBias,
  kBearingBias,
  kFixBias,
  kNoiseSources
};
constexpr NoiseSource bias_of(NoiseSource source) {
  return static_cast<NoiseSource>(source + kRangeBias - kRangeNoise);
}

using NoiseTerms = std::array<models::VarianceTerms, kNoiseSources>;
/// For each source, the Fisher information on the logarithms of its coefficients.
using NoiseInformation = std::array<std::array<models::VarianceTerms, 3>, kNoiseSources>;

struct JointNoise {
  /// Of the logarithm of a coefficient, about its guess.
  static constexpr double kLogPriorVariance = 4;

  /// Coefficients, as in models/. A bearing's are of {1, 1 / range²}.
  NoiseTerms terms{};
  double outlier_rate = 0;

  /// That of a model, in which nothing persists.
  static JointNoise of(const models::RobotModel& model);
  /// The same variances, with a share of each measurement's in its bias.
  [[nodiscard]] JointNoise with_biases() const;
  /// Gives a model these variances. A measurement's is the sum of its two parts.
  void write_to(models::RobotModel& model) const;
};

/// Learns the noise by maximum marginal likelihood: the pose, the calibration and the map are integrated out, so a term
/// that the data leave open cannot pass for low noise. The update is MacKay's: a coefficient is multiplied by its
/// squared scores over their expected value.
class NoiseLearner {
 public:
  explicit NoiseLearner(const JointNoise& guess) : guess_(guess) {}

  /// `coefficients` times `features` is the variance that the filter assumed.
  void add(NoiseSource source, const models::VarianceTerms& coefficients, const models::VarianceTerms& features,
           const bayes::KalmanSmoother::Residual& residual);
  void add_observation(double outlier_probability);
  /// Multiplies the weight of all that has been added.
  void fade(double factor);

  [[nodiscard]] JointNoise noise() const;
  [[nodiscard]] const NoiseInformation& information() const { return information_; }

 private:
  JointNoise guess_;
  NoiseTerms squares_{};
  NoiseTerms freedom_{};  ///< how many independent errors each coefficient rests on
  NoiseInformation information_{};
  double observations_ = 0;
  double outliers_ = 0;
};

}  // namespace driftlab::landmarks
