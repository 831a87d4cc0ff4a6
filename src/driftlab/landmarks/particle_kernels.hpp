#pragma once

// The models of models/, applied to a whole cloud with vector instructions. Read the plain forms there first: the tests
// hold these to them.

#include <span>

#include "driftlab/bayes/particle_cloud.hpp"
#include "driftlab/models/motion/motion_model.hpp"
#include "driftlab/models/range/observation_model.hpp"

namespace driftlab::landmarks {

/// Replaces every pose by MotionModel::sample of it.
void move_particles(bayes::ParticleCloud& cloud, const models::MotionModel& motion, Random& random);

/// Adds ObservationModel::log_density of each observation, less its log_normaliser, to every log weight.
void weigh_particles(bayes::ParticleCloud& cloud, std::span<const models::ObservationModel> observations);

}  // namespace driftlab::landmarks
