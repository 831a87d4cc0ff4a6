#include "driftlab/laser/calibration/self_hits.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {

SelfHits remove_self_hits(std::vector<models::LaserSweep>& sweeps) {
  constexpr float kSame = 0.03F;
  std::vector<const models::LaserSweep*> places{&sweeps.front()};
  double turned = 0;
  for (const models::LaserSweep& sweep : sweeps) {
    const Pose step = places.back()->odometry.inverse() * sweep.odometry;
    if (step.position.norm() + std::abs(step.heading.radians()) < 0.15) continue;
    turned += std::abs(step.heading.radians());
    places.push_back(&sweep);
  }
  SelfHits hits;
  if (places.size() < 15) return hits;
  // A wall that the robot follows keeps its range too, until the robot turns away from it.
  const float reach = turned > 3 ? 0.8F : 0.3F;
  const std::size_t beams = sweeps.front().ranges.size();
  for (std::size_t beam = 0; beam < beams; ++beam) {
    std::vector<float> returns;
    for (const std::size_t i : spread_indices(places.size(), 300)) {
      const models::LaserSweep& sweep = *places[i];
      if (sweep.ranges.size() == beams && sweep.ranges[beam] > 0 && sweep.ranges[beam] < sweep.max_range)
        returns.push_back(sweep.ranges[beam]);
    }
    const float usual = quantile(returns, 0.25);
    const auto same =
        std::count_if(returns.begin(), returns.end(), [&](float range) { return std::abs(range - usual) < kSame; });
    // A beam on the edge of a post sometimes passes it.
    const double needed = (usual < 0.3F && turned > 3 ? 0.4 : 0.85) * static_cast<double>(returns.size());
    if (usual > reach || static_cast<double>(same) < std::max(needed, 8.0)) continue;
    ++hits.beams;
    hits.furthest = std::max<double>(hits.furthest, usual + kSame);
    for (models::LaserSweep& sweep : sweeps) {
      if (sweep.ranges.size() != beams || sweep.ranges[beam] == 0 || sweep.ranges[beam] > usual + 2 * kSame) continue;
      sweep.ranges[beam] = 0;
      hits.share += 1 / static_cast<double>(beams * sweeps.size());
    }
  }
  return hits;
}

}  // namespace driftlab::laser
