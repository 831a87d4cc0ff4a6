#pragma once

// A histogram of a cloud, in the bins of Nav2's AMCL: half a metre square, and ten degrees.

#include "filters/particle_cloud.hpp"

namespace driftlab {

/// KLD sampling (Probabilistic Robotics, table 8.4): so many particles keep the divergence of a cloud that fills `bins`
/// from the distribution that it stands for below `error`, 99 times in 100.
double kld_particles(std::size_t bins, double error);

/// It keeps only the bins that hold a particle, so its size does not depend on the map's.
class PoseBins {
 public:
  /// Gives the number of bins that the cloud fills. With no weights, each particle counts alike.
  std::size_t fill(const ParticleCloud& cloud, const std::vector<float>& weights = {});

  /// A particle of the bin with the most weight.
  [[nodiscard]] std::size_t heaviest() const { return heaviest_; }

 private:
  struct Slot {
    std::uint64_t key = 0;
    float weight = 0;
  };

  std::vector<Slot> slots_;
  std::size_t heaviest_ = 0;
};

/// The weighted mean of the particles within a metre or so of the heaviest bin. Where a cloud has several clusters,
/// its own mean may lie in none.
Pose strongest_cluster(const ParticleCloud& cloud, const std::vector<float>& weights, PoseBins& bins);

}  // namespace driftlab
