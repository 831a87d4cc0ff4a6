#pragma once

#include "driftlab/landmarks/joint/joint_solution.hpp"

namespace driftlab::landmarks {

/// A landmark on the map whose observations mostly do not fit, while those of the others do.
struct LandmarkMisfit {
  int landmark = 0;
  std::size_t observations = 0;
  std::size_t misfits = 0;
  std::optional<int> mistaken_for;  ///< another landmark, which most of them do fit
  std::optional<Vec2> seen_at;      ///< or else the one place where most of them put it
};

/// `path` has a pose for each step.
std::vector<LandmarkMisfit> misfit_landmarks(const std::vector<models::Step>& steps, const Trajectory& path,
                                             const models::SensorParameters& sensor, const LandmarkMap& landmarks);

}  // namespace driftlab::landmarks
