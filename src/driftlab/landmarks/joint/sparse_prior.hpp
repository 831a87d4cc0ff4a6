#pragma once

#include "driftlab/bayes/particle_cloud.hpp"
#include "driftlab/landmarks/joint/linearisation.hpp"

namespace driftlab::landmarks {

struct SparseEstimate {
  bayes::CloudSummary belief;
  Calibration as_guessed{};  ///< for each term, the probability that it is
};

/// What a joint filter says if each term of the calibration may well be exactly as guessed: most robots have no
/// current, no gyro bias and no sensor to one side. This is a spike-and-slab prior.
///
/// The filter itself assumes the slab alone, a normal law with these `deviations`. A term's posterior density at its
/// guess, over the prior one, is the Bayes factor for the spike (Savage and Dickey's ratio). So a term moves the pose
/// only as far as the data speak against its guess.
SparseEstimate under_sparse_prior(const bayes::KalmanSmoother& filter, const Calibration& guess,
                                  const Calibration& deviations);

}  // namespace driftlab::landmarks
