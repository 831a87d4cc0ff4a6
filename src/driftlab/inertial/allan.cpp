#include "driftlab/inertial/allan.hpp"

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/statistics.hpp"

namespace driftlab::inertial {

std::vector<AllanPoint> allan_deviation(std::span<const double> values, double interval) {
  std::vector<double> sums{0};
  for (const double value : values) sums.push_back(sums.back() + value - values[0]);
  std::vector<AllanPoint> curve;
  for (std::size_t length = 1; 8 * length <= values.size(); length += (length + 1) / 2) {
    double squares = 0;
    double pairs = 0;
    // Stretches that overlap by over fifteen sixteenths say nothing new.
    for (std::size_t i = 0; i + 2 * length < sums.size(); i += 1 + length / 16, ++pairs) {
      squares += square(sums[i + 2 * length] - 2 * sums[i + length] + sums[i]);
    }
    const auto count = static_cast<double>(length);
    curve.push_back({count * interval, std::sqrt(squares / (2 * pairs)) / count});
  }
  return curve;
}

std::optional<AllanNoise> noise_from(const std::vector<AllanPoint>& curve) {
  if (curve.size() < 4 || curve.back().tau < 0.5) return std::nullopt;
  // A sensor's own filter bends the curve at the shortest times, and its bias at the longest.
  std::vector<double> whites;
  for (const auto& [tau, deviation] : curve) {
    if (tau >= 0.1 && (tau <= 1.5 || whites.empty())) whites.push_back(deviation * std::sqrt(tau));
  }
  AllanNoise noise{quantile(whites, 0.5), HUGE_VAL, HUGE_VAL};
  for (const auto& [tau, deviation] : curve) {
    noise.instability = std::min(noise.instability, deviation / 0.664);
    // The last points rest on few stretches, and the lowest of them would be low by chance.
    if (4 * tau <= curve.back().tau) noise.walk = std::min(noise.walk, deviation * std::sqrt(3 / tau));
  }
  return noise;
}

}  // namespace driftlab::inertial
