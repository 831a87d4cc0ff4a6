#pragma once

// The models of models/, applied to a whole cloud with vector instructions. Read the plain forms there first: the tests
// hold these to them.

#include <span>

#include "filters/particle_cloud.hpp"
#include "models/motion_model.hpp"
#include "models/sighting_model.hpp"

namespace driftlab {

/// Replaces every pose by MotionModel::sample of it.
void move_particles(ParticleCloud& cloud, const MotionModel& motion, Random& random);

/// Adds SightingModel::log_density of each sighting, less its log_normaliser, to every log weight.
void weigh_particles(ParticleCloud& cloud, std::span<const SightingModel> sightings);

}  // namespace driftlab
