#pragma once

// Learning the beam model by EM (Probabilistic Robotics, table 6.2).

#include <span>

#include "models/beam_model.hpp"

namespace driftlab {

struct WeightedReading {
  RangeReading reading;
  double weight = 1;
};

struct BeamFitStep {
  BeamMixture mixture;
  double log_likelihood = 0;  ///< per reading, of the mixture before the step
  double hit_offset = 0;      ///< m by which hits are longer than expected
};

/// One round: shares each reading among the causes, and refits each cause to its share. A cause of no weight stays so.
/// Unlike the table, it allows for short readings being cut off at the wall, without which their rate comes out high.
BeamFitStep refit_mixture(const BeamMixture& mixture, std::span<const WeightedReading> readings,
                          double least_deviation);

}  // namespace driftlab
