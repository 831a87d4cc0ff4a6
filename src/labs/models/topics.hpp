#pragma once

// The lab's topics. Each is a Lab of its own.

#include "driftlab/models/range/beam_model.hpp"
#include "labs/shared/counting_lab.hpp"

namespace driftlab::models_lab {

std::unique_ptr<Lab> create_motion_topic(const Setup& setup);
std::unique_ptr<Lab> create_beam_topic(const Setup& setup);
std::unique_ptr<Lab> create_poses_topic(const Setup& setup);
std::unique_ptr<Lab> create_matching_topic(const Setup& setup);
std::unique_ptr<Lab> create_incidence_topic(const Setup& setup);

/// The simulated range finder's.
models::BeamMixture mixture_of(const Parameters& parameters);

}  // namespace driftlab::models_lab
