#pragma once

#include "labs/monoslam/run.hpp"

namespace driftlab::monoslam_lab {

/// An estimate's first moments against the truth.
struct Score {
  std::vector<std::optional<Vector3d>> truth;  ///< for each moment
  models::PathAlignment truth_from_estimate;
  std::vector<double> errors;  ///< m, after it; NaN where there is no truth
  double rmse = 0;
};

/// `alignment` is what the estimate may be moved by first. Nothing if no truth covers three of the moments.
enum class Aligned { kNot, kRigidly, kWithScale };
std::optional<Score> score(const Run& run, const Estimate& estimate, std::size_t count, Aligned aligned);

/// The least that is fair: a target fixes the simulation's frame, and one camera alone does not know the scale.
Aligned fair_alignment(const Run& run, const Estimate& estimate);

Json results_of(const Run& run);
std::vector<Output> outputs_of(const Run& run);
std::vector<std::string> warnings_of(const Run& run);

}  // namespace driftlab::monoslam_lab
