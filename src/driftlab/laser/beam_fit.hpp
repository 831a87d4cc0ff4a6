#pragma once

// Learning the beam model by EM (Probabilistic Robotics, table 6.2).

#include <span>
#include <vector>

#include "driftlab/models/range/beam_model.hpp"

namespace driftlab::laser {

struct WeightedMeasurement {
  models::RangeMeasurement reading;
  double weight = 1;
};

struct BeamFitStep {
  models::BeamMixture mixture;
  double log_likelihood = 0;  ///< per measurement, of the mixture before the step
  double hit_offset = 0;      ///< m by which hits are longer than expected
};

/// One round: shares each measurement among the causes, and refits each cause to its share. A cause of no weight stays
/// so. Unlike the table, it allows for short measurements being cut off at the wall, without which their rate comes out
/// high.
BeamFitStep refit_mixture(const models::BeamMixture& mixture, std::span<const WeightedMeasurement> measurements,
                          double least_deviation);

struct BeamFit {
  struct Iteration {
    models::BeamMixture mixture;
    double wall_shift = 0;  ///< m, added to every expected range
    double log_likelihood = 0;
  };

  std::vector<Iteration> iterations;  ///< the first is a blind guess
  bool converged = false;
};

/// Rounds until the likelihood stops rising. With `fit_wall`, the expected ranges are shifted to where the hits are.
BeamFit fit_beam_model(std::vector<WeightedMeasurement> measurements, bool fit_wall);

/// The middle of the narrowest interval that holds a fifth of the returns: where the wall is, most likely.
double densest_range(std::vector<double> ranges, double max_range);

/// The longest range is "no return" if it comes again and again, and is not merely the far side of the wall's peak.
double guess_max_range(std::vector<double> ranges);

}  // namespace driftlab::laser
