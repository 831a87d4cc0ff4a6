#pragma once

#include <span>

#include "driftlab/bayes/particle_filter.hpp"
#include "driftlab/landmarks/particle_kernels.hpp"

namespace driftlab::landmarks {

/// Monte Carlo localisation among known landmarks (Probabilistic Robotics, table 8.2), with no safeguard.
class LandmarkFilter : public bayes::ParticleFilter {
 public:
  using bayes::ParticleFilter::ParticleFilter;

  const bayes::CloudSummary& step(const models::MotionModel& motion,
                                  std::span<const models::ObservationModel> observations, Random& random) {
    predict([&](bayes::ParticleCloud& cloud) { move_particles(cloud, motion, random); });
    correct([&](bayes::ParticleCloud& cloud) { weigh_particles(cloud, observations); });
    resample_if_degenerate(random);
    return summary();
  }
};

}  // namespace driftlab::landmarks
