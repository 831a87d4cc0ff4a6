#pragma once

// Backward simulation (Godsill, Doucet and West 2004): whole paths drawn from p(all poses | all sightings). A path
// starts at a particle of the last cloud, and steps back to particle i with probability proportional to
//     weight(i) * p(the path's next pose | pose(i)).

#include <cstdint>
#include <deque>
#include <vector>

#include "filters/particle_cloud.hpp"
#include "models/motion_model.hpp"

namespace driftlab {

/// What the filter leaves behind at one step.
struct FilterFrame {
  ParticleCloud cloud;
  std::vector<std::uint32_t> parents;  ///< as ParticleFilter::parents
  MotionModel motion;                  ///< that led here from the frame before
};

enum class SmootherMethod {
  /// Weighs every particle: N densities for each path and step.
  kExact,
  /// Starts at the particle's own parent, which is already a draw from the right distribution, and makes a few
  /// Metropolis moves to part paths that share it (Bunch and Godsill 2013). Its work does not depend on N.
  kFast,
};

/// A pose for each frame.
using Path = std::vector<Pose>;

std::vector<Path> sample_paths(const std::deque<FilterFrame>& frames, std::size_t count, SmootherMethod method,
                               Random& random);

Pose mean_pose(const std::vector<Path>& paths, std::size_t frame);

}  // namespace driftlab
