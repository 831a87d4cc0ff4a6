#pragma once

#include <optional>

#include "driftlab/laser/beam_fit.hpp"
#include "lab/lab.hpp"

namespace driftlab::models_lab {

/// Measurements of a range finder, and EM's way to the mixture that explains them.
struct BeamStudy : laser::BeamFit {
  std::vector<laser::WeightedMeasurement> measurements;
  double max_range = 0;
  std::optional<models::BeamMixture> truth;

  std::vector<std::string> warnings;

  /// From the user's file if there is one, and else simulated. Throws InputError.
  static BeamStudy of(const Setup& setup);
};

}  // namespace driftlab::models_lab
