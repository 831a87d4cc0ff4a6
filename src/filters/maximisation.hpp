#pragma once

#include <optional>

#include "filters/evidence.hpp"

namespace driftlab {

struct MaximisationOptions {
  /// What was believed before any data: the centre of the prior.
  RobotModel guess;
  /// Learn the motion variances and nothing else, as the thesis does.
  bool variances_only = false;
  /// If set, rows fade with this time constant in seconds, and at once if the noise has jumped since.
  std::optional<double> memory;
  /// How far each term may be from its guess, where more is known than that it is some robot. 0 holds a term.
  std::optional<Calibration> deviations;
};

/// The M-step: the model that best explains the evidence, sought from `model`. Calibration comes from weighted least
/// squares, variances from Newton-CG, and the outlier rate and widening from the errors that remain.
RobotModel maximise(const Evidence& evidence, RobotModel model, const MaximisationOptions& options);

}  // namespace driftlab
