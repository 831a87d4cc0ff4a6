#pragma once

// The lab's four topics. Each is a Lab of its own.

#include "lab/lab.hpp"
#include "models/beam_model.hpp"

namespace driftlab::models {

std::unique_ptr<Lab> create_motion_topic(const Setup& setup);
std::unique_ptr<Lab> create_beam_topic(const Setup& setup);
std::unique_ptr<Lab> create_poses_topic(const Setup& setup);
std::unique_ptr<Lab> create_matching_topic(const Setup& setup);

/// The simulated range finder's.
BeamMixture mixture_of(const Parameters& parameters);

/// A topic whose timeline counts things that are quick to work out, or that it works out when they are shown.
class CountingTopic : public Lab {
 public:
  void step() override {}

 protected:
  static Status counted_to(std::size_t count, double seconds, std::string unit) {
    const auto end = static_cast<double>(count);
    return {
        .time = end, .duration = end, .pace = std::max(end, 1.0) / seconds, .finished = true, .unit = std::move(unit)};
  }
};

}  // namespace driftlab::models
