#include "driftlab/control/paths/car_path.hpp"

#include "driftlab/models/motion/velocity_model.hpp"

namespace driftlab::control {

Pose PathSegment::after(const Pose& from) const {
  if (end_curvature == curvature) return models::along_arc(from, length, length * curvature);
  // Fresnel's integrals, by Simpson's rule.
  constexpr int kIntervals = 64;
  const auto turn = [&](double share) {
    return length * share * (curvature + (end_curvature - curvature) * share / 2);
  };
  Vec2 sum;
  for (int i = 0; i <= kIntervals; ++i) {
    const double weight = i == 0 || i == kIntervals ? 1 : i % 2 == 1 ? 4 : 2;
    sum = sum + unit_vector(from.heading + turn(1.0 * i / kIntervals)) * weight;
  }
  return {from.position + sum * (length / (3 * kIntervals)), from.heading + turn(1)};
}

double CarPath::length() const {
  double sum = 0;
  for (const PathSegment& segment : segments) sum += std::abs(segment.length);
  return sum;
}

CarPath::Sample CarPath::at(double travelled) const {
  Sample sample{start};
  for (const PathSegment& segment : segments) {
    if (segment.length == 0) continue;
    const double share = std::clamp(travelled / std::abs(segment.length), 0.0, 1.0);
    const double curvature = segment.curvature + (segment.end_curvature - segment.curvature) * share;
    sample = {PathSegment{segment.length * share, segment.curvature, curvature}.after(sample.pose), curvature,
              segment.length < 0};
    travelled -= std::abs(segment.length);
    if (travelled <= 0) break;
  }
  return sample;
}

std::string CarPath::word() const {
  std::string word;
  for (const PathSegment& segment : segments) {
    if (std::abs(segment.length) < 1e-6) continue;
    const double steering = segment.curvature + segment.end_curvature;
    const std::string letter{steering > 0 ? 'L' : steering < 0 ? 'R' : 'S', segment.length < 0 ? '-' : '+'};
    if (word.ends_with(letter)) continue;
    word += word.empty() ? "" : " ";
    word += letter;
  }
  return word;
}

}  // namespace driftlab::control
