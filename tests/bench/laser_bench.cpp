// Times whole steps of the laser filter: resampling, motion, weights and the estimate.

#include "bench/laser_workload.hpp"
#include "driftlab/laser/scan_filter.hpp"

namespace driftlab::testing {
namespace {

void time_filter(const LaserWorkload& work, const char* name, laser::ScanFilterOptions::Weighting weighting) {
  constexpr std::size_t kParticles = LaserWorkload::kParticles;
  const laser::LaserModel model{LaserWorkload::kAlphas, 0, {{0.95, 0, 0, 0.05}, LaserWorkload::kSigma}};
  laser::ScanFilter filter(work.map, {models::ScanModelKind::kField, kParticles, kParticles, 0.05, weighting});
  Random random(1);
  const auto begin = [&] {
    bayes::ParticleCloud cloud;
    cloud.reset(kParticles);
    for (std::size_t i = 0; i < kParticles; ++i) cloud.set_pose(i, work.tour.truth[0]);
    filter.place(cloud);
    filter.weigh(work.tour.sweeps[0].scan(LaserWorkload::kBeams), model, random);
    filter.accept();
  };
  work.time(name, begin, [&](std::size_t scan) {
    const auto& sweeps = work.tour.sweeps;
    filter.predict({model.alphas, 0, models::OdometryMotion::between(sweeps[scan - 1].odometry, sweeps[scan].odometry)},
                   random);
    filter.weigh(sweeps[scan].scan(LaserWorkload::kBeams), model, random);
    filter.accept();
    return filter.estimate().position;
  });
}

}  // namespace
}  // namespace driftlab::testing

int main() {  // NOLINT(bugprone-exception-escape): a failure should end it
  using Weighting = driftlab::laser::ScanFilterOptions::Weighting;
  const driftlab::testing::LaserWorkload work;
  driftlab::testing::time_filter(work, "product", Weighting::kProduct);
  driftlab::testing::time_filter(work, "staged", Weighting::kStaged);
}
