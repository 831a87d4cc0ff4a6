#pragma once

// Backward simulation (Godsill, Doucet and West 2004): whole paths drawn from p(all poses | all observations). A path
// starts at a particle of the last cloud, and steps back to particle i with probability proportional to
//     weight(i) * p(the path's next pose | pose(i)).

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "driftlab/bayes/particle_cloud.hpp"
#include "driftlab/core/random.hpp"

namespace driftlab::bayes {

/// What the filter leaves behind at one step.
template <class Model>
struct FrameOf {
  ParticleCloud cloud;
  std::vector<std::uint32_t> parents;  ///< as LandmarkFilter::parents
  Model motion;                        ///< that led here from the frame before
};

/// A frame as the smoother sees it, whatever its motion model.
struct FrameView {
  const ParticleCloud& cloud;
  const std::vector<std::uint32_t>& parents;
  std::function<double(const Pose& from, const Pose& to)> log_density;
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

std::vector<Path> sample_paths(const std::vector<FrameView>& frames, std::size_t count, SmootherMethod method,
                               Random& random);

template <class Model>
std::vector<Path> sample_paths(const std::deque<FrameOf<Model>>& frames, std::size_t count, SmootherMethod method,
                               Random& random) {
  std::vector<FrameView> views;
  views.reserve(frames.size());
  for (const FrameOf<Model>& frame : frames) {
    views.push_back({frame.cloud, frame.parents,
                     [&frame](const Pose& from, const Pose& to) { return frame.motion.log_density(from, to); }});
  }
  return sample_paths(views, count, method, random);
}

Pose mean_pose(const std::vector<Path>& paths, std::size_t frame);

}  // namespace driftlab::bayes
