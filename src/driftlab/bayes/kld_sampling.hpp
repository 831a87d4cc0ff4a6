#pragma once

// A histogram of a cloud, in the bins of Nav2's AMCL: half a metre square, and ten degrees.

#include "driftlab/bayes/particle_filter.hpp"

namespace driftlab::bayes {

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

struct KldOptions {
  std::size_t least_particles = 500;
  std::size_t most_particles = 10000;
  double error = 0.05;
};

/// Resamples `filter` from `source` and predicts it, with as many particles as the bins that the result fills call for.
/// The table adds one particle at a time. Vector instructions want them all at once, so the cloud is drawn again until
/// it is large enough.
template <class MotionModel>
void predict_with_kld(ParticleFilter& filter, const ParticleFilter& source, const MotionModel& sample_motion,
                      const KldOptions& options, PoseBins& bins, Random& random) {
  for (std::size_t count = options.least_particles;;) {
    filter.resample_from(source, count, random);
    filter.predict(sample_motion);
    if (count >= options.most_particles) return;
    const double needed = kld_particles(bins.fill(filter.cloud()), options.error);
    if (needed <= static_cast<double>(count)) return;
    count = std::min(static_cast<std::size_t>(1.2 * needed), options.most_particles);
  }
}

/// The weighted mean of the particles within a metre or so of the heaviest bin. Where a cloud has several clusters,
/// its own mean may lie in none.
Pose strongest_cluster(const ParticleCloud& cloud, const std::vector<float>& weights, PoseBins& bins);

}  // namespace driftlab::bayes
