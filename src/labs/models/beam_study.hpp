#pragma once

#include <optional>

#include "filters/beam_fit.hpp"
#include "lab/lab.hpp"

namespace driftlab::models {

/// Readings of a range finder, and EM's way to the mixture that explains them.
struct BeamStudy {
  struct Iteration {
    BeamMixture mixture;
    double wall_shift = 0;  ///< m, added to every expected range
    double log_likelihood = 0;
  };

  std::vector<WeightedReading> readings;
  double max_range = 0;
  std::optional<BeamMixture> truth;
  std::vector<Iteration> iterations;  ///< the first is a blind guess
  bool converged = false;
  std::vector<std::string> warnings;

  /// From the user's file if there is one, and else simulated. Throws InputError.
  static BeamStudy of(const Setup& setup);
};

}  // namespace driftlab::models
