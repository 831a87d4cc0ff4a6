#include "driftlab/bayes/kld_sampling.hpp"

namespace driftlab::bayes {

double kld_particles(std::size_t bins, double error) {
  if (bins < 2) return 0;
  // The quantile of chi-square, by Wilson and Hilferty.
  constexpr double kNormalQuantile = 2.326;
  const auto freedom = static_cast<double>(bins - 1);
  const double variance = 2 / (9 * freedom);
  return freedom * std::pow(1 - variance + kNormalQuantile * std::sqrt(variance), 3) / (2 * error);
}

std::size_t PoseBins::fill(const ParticleCloud& cloud, const std::vector<float>& weights) {
  std::size_t capacity = 64;
  while (capacity < 2 * cloud.size()) capacity *= 2;
  slots_.assign(capacity, {});
  const auto bin = [](float value, float per_unit) {
    constexpr float kMiddle = 1U << 19U;
    return static_cast<std::uint64_t>(static_cast<int>(std::clamp(value * per_unit + kMiddle, 1.0F, 2 * kMiddle)));
  };
  std::size_t filled = 0;
  float most = -1;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const std::uint64_t key = bin(cloud.x[i], 2) << 42U | bin(cloud.y[i], 2) << 21U | bin(cloud.heading[i], 18 / kPi);
    auto place = static_cast<std::size_t>(key * 0x9E3779B97F4A7C15ULL >> 40U) & (capacity - 1);
    while (slots_[place].key != key && slots_[place].key != 0) place = (place + 1) & (capacity - 1);
    Slot& slot = slots_[place];
    filled += slot.key == 0 ? 1 : 0;
    slot = {key, slot.weight + (weights.empty() ? 1 : weights[i])};
    if (slot.weight > most) {
      most = slot.weight;
      heaviest_ = i;
    }
  }
  return filled;
}

Pose strongest_cluster(const ParticleCloud& cloud, const std::vector<float>& weights, PoseBins& bins) {
  bins.fill(cloud, weights);
  const Pose seed = cloud.pose(bins.heaviest());
  Vec2 shift;
  double turn = 0;
  double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const Vec2 offset = Vec2{cloud.x[i], cloud.y[i]} - seed.position;
    if (offset.dot(offset) > 1) continue;
    const double turned = Angle(cloud.heading[i]) - seed.heading;
    if (std::abs(turned) > 0.7) continue;
    shift = shift + offset * weights[i];
    turn += turned * weights[i];
    total += weights[i];
  }
  return {seed.position + shift * (1 / total), seed.heading + turn / total};
}

}  // namespace driftlab::bayes
