#include "sim/laser/slanted_wall.hpp"

#include <algorithm>

#include "driftlab/core/geometry.hpp"

namespace driftlab::sim {

double backscatter(double incidence, double roughness) {
  constexpr double kMirrorLobe = 8 * kDegree;
  return (1 - roughness) * std::exp(-square(incidence / kMirrorLobe)) + roughness * square(std::cos(incidence));
}

double SlantedWall::measure(double incidence, Random& random) const {
  constexpr int kRays = 9;
  constexpr double kHeadOn = 60;  // times the threshold
  double nearest = HUGE_VAL;
  for (int ray = 0; ray < kRays; ++ray) {
    const double share = 2.0 * ray / (kRays - 1) - 1;
    const double angle = incidence + share * beam_width;
    const double range = distance * std::cos(incidence) / std::cos(angle);
    const double strength = kHeadOn * std::exp2(-8 * square(share)) * backscatter(angle, roughness);
    if (range > 0 && is_heard(strength * square(distance / range), random)) nearest = std::min(nearest, range);
  }
  if (nearest > max_range && random.uniform() < 0.3) nearest = distance + random.uniform(0.3, max_range);
  return std::clamp(nearest + noise * random.normal(), 0.0, max_range);
}

}  // namespace driftlab::sim
