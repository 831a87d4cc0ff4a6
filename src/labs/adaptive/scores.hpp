#pragma once

// Figures drawn from a comparison, for the results and for the screen alike.

#include <cmath>
#include <optional>
#include <vector>

#include "labs/adaptive/comparison.hpp"
#include "labs/adaptive/model_fields.hpp"

namespace driftlab::adaptive_lab {

struct Scores {
  /// Root mean square position error, weighted by time. There is none without ground truth.
  std::array<std::optional<double>, kContenders> rmse;
  std::optional<double> smoothed_rmse;  ///< only in results
  std::optional<double> dead_reckoning_rmse;
  std::optional<double> claimed_rmse;  ///< what the adaptive filter's covariance amounts to
  std::optional<double> coverage;      ///< the share of the time in which the truth is inside its 95% ellipse
  std::array<std::optional<double>, kContenders> mean_innovation;
  std::array<std::optional<double>, kContenders> log_likelihood;  ///< per observation
  std::size_t relocations = 0;                                    ///< of the adaptive filter
  double from = 0;                                                ///< s: where scoring began
  double truth_share = 0;  ///< of the scored time, that for which there is ground truth
  /// Whether even the learned model misses the observations by much of their distance, as with a wrong map or wrong
  /// units.
  bool misfit = false;
};

/// Why the result of a finished run is not to be trusted, if it is not.
std::optional<std::string> doubt_of(const Comparison& comparison, const Scores& scores);

/// Keeps running sums, so that a picture of a long log costs no more than one of a short log.
class Scorer {
 public:
  /// Over the steps that end at `from` seconds or later. A run that is shorter than that is scored whole.
  const Scores& score(const Comparison& comparison, double from);
  /// Over the same steps. The smoother revises its path, so this is summed afresh.
  [[nodiscard]] std::optional<double> smoothed_rmse(const Comparison& comparison) const;

 private:
  class Mean {
   public:
    void add(std::optional<double> value, double weight) {
      if (!value) return;
      sum_ += *value * weight;
      weight_ += weight;
    }
    void add_square(std::optional<double> value, double weight) {
      if (value) add(square(*value), weight);
    }
    [[nodiscard]] std::optional<double> mean() const {
      return weight_ > 0 ? std::optional(sum_ / weight_) : std::nullopt;
    }
    [[nodiscard]] std::optional<double> root() const {
      return weight_ > 0 ? std::optional(std::sqrt(sum_ / weight_)) : std::nullopt;
    }

   private:
    double sum_ = 0;
    double weight_ = 0;
  };

  void add_step(const Comparison& comparison, std::size_t step);

  Scores scores_;
  std::size_t steps_ = 0;
  std::array<Mean, kContenders> errors_, innovations_, likelihoods_;
  Mean dead_reckoning_, covered_, distances_, claimed_, inside_;
};

/// How the robot was driven and what it saw, on average. At constant controls only sums of terms can be learned, and
/// these are the sums: a model as it acts on this run.
struct Usage {
  models::VarianceTerms motion_features{0, 0, 1};  ///< mean speed², mean turn rate², 1
  double speed = 0;
  double turn_rate = 0;
  double absolute_turn_rate = 0;
  models::VarianceTerms range_features{1, 0, 0};
  std::size_t ranges = 0;
  std::size_t bearings = 0;
  std::size_t fixes = 0;
  std::size_t observations = 0;

  std::size_t steps = 0;

  explicit Usage(const Recording& recording);

  [[nodiscard]] bool can_learn(const ModelField& field) const;
  /// rad/s by which the robot turns faster than it is told.
  [[nodiscard]] double turn_drift(const models::MotionParameters& motion) const;
  /// Forward, turn and slip variance per second, speed and turn-rate drift, and the deviation of a range.
  [[nodiscard]] std::vector<ModelField> overall_fields() const;
  /// overall_fields, and those of model_fields that the observations bear on.
  [[nodiscard]] std::vector<ModelField> all_fields() const;
};

}  // namespace driftlab::adaptive_lab
