#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "filters/particle_cloud.hpp"
#include "models/motion_model.hpp"
#include "models/sighting_model.hpp"

namespace driftlab {

/// Monte Carlo localisation (Probabilistic Robotics, table 8.2), with log weights, and resampling only when the
/// effective sample size falls below half.
class ParticleFilter {
 public:
  /// Starts with `count` poses from `draw`.
  ParticleFilter(std::size_t count, const std::function<Pose()>& draw);
  explicit ParticleFilter(ParticleCloud cloud);

  /// Moves, weighs and, if need be, resamples. The summary is taken before resampling, and its log_total_weight says
  /// how well the sightings were predicted.
  const CloudSummary& step(const MotionModel& motion, std::span<const SightingModel> sightings, Random& random);

  /// Draws a new cloud of `count` equal weights from this one.
  void resample(std::size_t count, Random& random);

  [[nodiscard]] const ParticleCloud& cloud() const { return cloud_; }
  [[nodiscard]] const CloudSummary& summary() const { return summary_; }
  /// For each particle, the one it came from in the cloud of the step before. Empty if each came from itself.
  [[nodiscard]] const std::vector<std::uint32_t>& parents() const { return parents_; }

 private:
  ParticleCloud cloud_;
  ParticleCloud spare_;
  CloudSummary summary_;
  std::vector<float> weights_;
  std::vector<std::uint32_t> parents_;
};

}  // namespace driftlab
