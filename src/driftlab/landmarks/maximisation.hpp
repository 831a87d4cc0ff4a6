#pragma once

#include <optional>

#include "driftlab/landmarks/sufficient_statistics.hpp"

namespace driftlab::landmarks {

struct MaximisationOptions {
  /// What was believed before any data: the centre of the prior.
  models::RobotModel guess;
  /// Learn the motion variances and nothing else, as the thesis does.
  bool variances_only = false;
  /// If set, rows fade with this time constant in seconds, and at once if the noise has jumped since.
  std::optional<double> memory;
  /// How far each term may be from its guess, where more is known than that it is some robot. 0 holds a term.
  std::optional<Calibration> deviations;
  /// The pose is the axle's, so `swing` keeps its guess. That and a sensor ahead of the axle explain the same data.
  bool tracks_axle = false;
  /// Learn the calibration alone.
  bool noise_known = false;

  /// Learning with a memory is online. It has few rows, and so holds the sensor's offsets, caps a row's error and lets
  /// variances fall only gradually.
  [[nodiscard]] bool online() const { return memory.has_value(); }
};

/// How far each term may plausibly be from its guess, for a robot of this root mean square speed. Speeds and lengths
/// are in proportion to the robot's own, so that the same prior suits a toy and a truck. None grows as the robot slows:
/// one that has only stood so far would then learn nonsense, and drive off with it.
Calibration prior_deviations(double speed);

/// The M-step: the model that best explains the sufficient statistics, sought from `model`. Calibration comes from
/// weighted least squares, variances from Newton-CG, and the outlier rate and variance inflation from the errors that
/// remain.
models::RobotModel maximise(const SufficientStatistics& statistics, models::RobotModel model,
                            const MaximisationOptions& options);

/// The same, as bayes::ExpectationMaximisation takes it. The options have to outlive it.
inline auto m_step(const MaximisationOptions& options) {
  return [&options](const SufficientStatistics& statistics, const models::RobotModel& model) {
    return maximise(statistics, model, options);
  };
}

}  // namespace driftlab::landmarks
