#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::bayes {

/// Weighted poses, stored a coordinate to an array so that vector instructions can work on several at once. The arrays
/// are padded to a whole number of vectors with particles of no weight.
///
/// Coordinates are single precision: keep the origin near the robot's world.
struct ParticleCloud {
  static constexpr float kNoWeight = -1e30F;

  std::vector<float> x;
  std::vector<float> y;
  std::vector<float> heading;
  std::vector<float> log_weight;

  /// Makes room for `count` particles of equal weight.
  void reset(std::size_t count);
  /// Becomes these particles of another cloud, with equal weights.
  void copy_from(const ParticleCloud& other, const std::vector<std::uint32_t>& chosen);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t padded_size() const { return x.size(); }

  [[nodiscard]] Pose pose(std::size_t i) const { return {{x[i], y[i]}, Angle(heading[i])}; }
  void set_pose(std::size_t i, const Pose& pose);

 private:
  std::size_t size_ = 0;
};

/// `count` poses from `draw`, with equal weights.
ParticleCloud drawn_cloud(std::size_t count, const std::function<Pose()>& draw);

/// What a cloud says about the pose, and how healthy its weights are.
struct CloudSummary {
  Pose mean;
  Covariance2 covariance;
  double heading_agreement = 0;  ///< length of the mean heading vector: 1 if all agree, 0 if uniform
  double effective_size = 0;     ///< 1 / sum of squared weights
  double weight_spread = 0;      ///< largest weight less the mean weight
  double log_total_weight = 0;   ///< before normalising
  double heading_variance = 0;   ///< rad², about the mean heading
};

/// Scales the weights to sum to one, writes them to `weights`, and sums up the cloud.
CloudSummary normalise(ParticleCloud& cloud, std::vector<float>& weights);

}  // namespace driftlab::bayes
