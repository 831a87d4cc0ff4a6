#pragma once

#include "labs/monoslam/scores.hpp"

namespace driftlab::monoslam_lab {

/// One estimate at one frame.
struct Shown {
  const Run& run;
  const Estimate& estimate;
  std::size_t count = 0;  ///< of moments so far
  bool named = false;     ///< the newest landmarks have their numbers beside them

  [[nodiscard]] const Moment& now() const { return estimate.moments()[count - 1]; }
  [[nodiscard]] std::size_t frame() const { return run.first() + count - 1; }
};

inline scene::Role role_of(const Run& run, const Estimate& estimate) {
  return &estimate == run.estimates().data() ? scene::Role::kEstimate : scene::Role::kBaseline;
}

scene::World camera_view(const Shown& shown);
scene::Space map_view(const Shown& shown);
scene::World covariance_view(const Shown& shown);

scene::Scene draw(const Run& run, const scene::View& view);

}  // namespace driftlab::monoslam_lab
