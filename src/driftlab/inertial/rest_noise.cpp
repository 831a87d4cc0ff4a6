#include "driftlab/inertial/rest_noise.hpp"

#include <span>

namespace driftlab::inertial {
namespace {

std::optional<AllanNoise> mean_noise(std::span<const std::vector<AllanPoint>> curves) {
  AllanNoise mean;
  for (const auto& curve : curves) {
    const auto noise = noise_from(curve);
    if (!noise) return std::nullopt;
    mean = {mean.white + noise->white / 3, mean.instability + noise->instability / 3, mean.walk + noise->walk / 3};
  }
  return mean;
}

}  // namespace

void RestNoise::update(const std::deque<ImuSample>& samples, bool has_gyro, const Calibrator& calibrator,
                       double growth) {
  const auto& rest = calibrator.longest();
  if (!rest) *this = {};
  if (!rest || (rest->first == first && static_cast<double>(rest->count) <= (1 + growth) * static_cast<double>(count)))
    return;
  *this = {rest->first, rest->count, rest->duration};
  // The motion that ends a rest begins a little before it is noticed.
  const double interval = duration / static_cast<double>(count);
  std::vector<double> values(count - static_cast<std::size_t>(0.5 / interval));
  for (int channel = 0; channel < 6; ++channel) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const ImuSample& sample = samples[first + i];
      values[i] = channel < 3 ? sample.accel[channel] : sample.gyro[channel - 3];
    }
    curves.at(channel) = allan_deviation(values, interval);
  }
  accel = mean_noise(std::span(curves).first(3));
  if (has_gyro) gyro = mean_noise(std::span(curves).last(3));
}

}  // namespace driftlab::inertial
