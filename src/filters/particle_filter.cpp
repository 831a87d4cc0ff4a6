#include "filters/particle_filter.hpp"

#include <utility>

#include "filters/particle_kernels.hpp"

namespace driftlab {
namespace {

ParticleCloud drawn_cloud(std::size_t count, const std::function<Pose()>& draw) {
  ParticleCloud cloud;
  cloud.reset(count);
  for (std::size_t i = 0; i < count; ++i) cloud.set_pose(i, draw());
  return cloud;
}

}  // namespace

ParticleFilter::ParticleFilter(std::size_t count, const std::function<Pose()>& draw)
    : ParticleFilter(drawn_cloud(count, draw)) {}

ParticleFilter::ParticleFilter(ParticleCloud cloud) : cloud_(std::move(cloud)) {
  summary_ = normalise(cloud_, weights_);
}

const CloudSummary& ParticleFilter::step(const MotionModel& motion, std::span<const SightingModel> sightings,
                                         Random& random) {
  move_particles(cloud_, motion, random);
  weigh_particles(cloud_, sightings);
  summary_ = normalise(cloud_, weights_);
  parents_.clear();
  if (summary_.effective_size < static_cast<double>(cloud_.size()) / 2) resample(cloud_.size(), random);
  return summary_;
}

void ParticleFilter::resample(std::size_t count, Random& random) {
  low_variance_parents(weights_, cloud_.size(), count, random.uniform(), parents_);
  spare_.copy_from(cloud_, parents_);
  std::swap(cloud_, spare_);
  weights_.assign(count, 1 / static_cast<float>(count));
}

}  // namespace driftlab
