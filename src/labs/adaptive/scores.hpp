#pragma once

// Figures drawn from a comparison, for the results and for the screen alike.

#include <optional>
#include <vector>

#include "labs/adaptive/comparison.hpp"
#include "labs/adaptive/model_fields.hpp"

namespace driftlab::adaptive {

struct Scores {
  /// Root mean square position error, weighted by time. There is none without ground truth.
  std::array<std::optional<double>, kContenders> rmse;
  std::optional<double> smoothed_rmse;
  std::optional<double> dead_reckoning_rmse;
  std::array<std::optional<double>, kContenders> mean_miss;
  std::array<std::optional<double>, kContenders> log_likelihood;  ///< per sighting
  std::size_t relocations = 0;                                    ///< of the adaptive filter
  double from = 0;                                                ///< s: where scoring began
  double truth_share = 0;  ///< of the scored time, that for which there is ground truth
  /// Whether even the learned model misses the sightings by much of their distance, as with a wrong map or wrong units.
  bool misfit = false;
};

/// Over the steps that end at `from` seconds or later. A run that is shorter than that is scored whole.
Scores score(const Comparison& comparison, double from);

/// How the robot was driven and what it saw, on average. At constant controls only sums of terms can be learned, and
/// these are the sums: a model as it acts on this run.
struct Usage {
  VarianceTerms motion_features{0, 0, 1};  ///< mean speed², mean turn rate², 1
  double speed = 0;
  double turn_rate = 0;
  double absolute_turn_rate = 0;
  VarianceTerms range_features{1, 0, 0};
  std::size_t ranges = 0;
  std::size_t bearings = 0;
  std::size_t sightings = 0;

  explicit Usage(const Recording& recording);

  [[nodiscard]] bool can_learn(const ModelField& field) const;
  /// rad/s by which the robot turns faster than it is told.
  [[nodiscard]] double turn_drift(const MotionParameters& motion) const;
  /// Forward, turn and slip variance per second, speed and turn-rate drift, and the deviation of a range.
  [[nodiscard]] std::vector<ModelField> overall_fields() const;
  /// overall_fields, and those of model_fields that the sightings bear on.
  [[nodiscard]] std::vector<ModelField> all_fields() const;
};

}  // namespace driftlab::adaptive
