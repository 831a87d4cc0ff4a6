#include "driftlab/bayes/backward_simulation.hpp"

#include <algorithm>
#include <cmath>

namespace driftlab::bayes {
namespace {

constexpr int kMetropolisMoves = 3;

/// Draws indices in proportion to exp(log weight).
class Categorical {
 public:
  template <class LogWeight>
  Categorical(std::size_t count, LogWeight log_weight) : cumulative_(count) {
    for (std::size_t i = 0; i < count; ++i) cumulative_[i] = log_weight(i);
    const double peak = *std::max_element(cumulative_.begin(), cumulative_.end());
    double total = 0;
    for (double& value : cumulative_) value = total += std::exp(value - peak);
  }

  std::size_t draw(Random& random) const {
    const double target = random.uniform() * cumulative_.back();
    return static_cast<std::size_t>(std::lower_bound(cumulative_.begin(), cumulative_.end() - 1, target) -
                                    cumulative_.begin());
  }

 private:
  std::vector<double> cumulative_;
};

/// The log of weight(i) * p(destination | pose(i)), for particle i of `before`.
auto backward_weight(const FrameView& before, const FrameView& after, std::size_t next) {
  return [&before, &after, destination = after.cloud.pose(next)](std::size_t i) {
    return before.cloud.log_weight[i] + after.log_density(before.cloud.pose(i), destination);
  };
}

/// The particle of `before` that a path takes, given that it goes on to particle `next` of `after`.
std::size_t exact_step_back(const FrameView& before, const FrameView& after, std::size_t next, Random& random) {
  return Categorical(before.cloud.size(), backward_weight(before, after, next)).draw(random);
}

/// A draw from the same distribution, by Metropolis moves from the particle's own parent.
std::size_t metropolis_step_back(const FrameView& before, const FrameView& after, std::size_t next, Random& random) {
  const auto log_weight = backward_weight(before, after, next);
  std::size_t chosen = after.parents.empty() ? next : after.parents[next];
  double chosen_weight = log_weight(chosen);
  for (int move = 0; move < kMetropolisMoves; ++move) {
    const std::size_t proposed = random.index(before.cloud.size());
    const double proposed_weight = log_weight(proposed);
    if (std::log(random.uniform()) < proposed_weight - chosen_weight) {
      chosen = proposed;
      chosen_weight = proposed_weight;
    }
  }
  return chosen;
}

}  // namespace

std::vector<Path> sample_paths(const std::vector<FrameView>& frames, std::size_t count, SmootherMethod method,
                               Random& random) {
  std::vector<Path> paths(count, Path(frames.size()));
  if (frames.empty()) return paths;
  const ParticleCloud& last = frames.back().cloud;
  const Categorical ends(last.size(), [&](std::size_t i) { return last.log_weight[i]; });
  std::vector<std::size_t> particles(count);
  for (std::size_t& particle : particles) particle = ends.draw(random);

  const auto step_back = method == SmootherMethod::kExact ? exact_step_back : metropolis_step_back;
  for (std::size_t frame = frames.size(); frame-- > 0;) {
    for (std::size_t path = 0; path < count; ++path) {
      paths[path][frame] = frames[frame].cloud.pose(particles[path]);
      if (frame > 0) particles[path] = step_back(frames[frame - 1], frames[frame], particles[path], random);
    }
  }
  return paths;
}

Pose mean_pose(const std::vector<Path>& paths, std::size_t frame) {
  Vec2 position;
  Vec2 direction;
  for (const Path& path : paths) {
    position = position + path[frame].position;
    direction = direction + unit_vector(path[frame].heading);
  }
  return {position * (1 / static_cast<double>(paths.size())), direction.direction()};
}

}  // namespace driftlab::bayes
