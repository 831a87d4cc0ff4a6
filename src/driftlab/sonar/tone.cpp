#include "driftlab/sonar/tone.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::sonar {

ToneCurve::ToneCurve(double white, double gamma) : per_unit_(static_cast<float>(kSteps / white)) {
  for (std::size_t i = 0; i < kSteps; ++i) {
    levels_[i] = static_cast<std::uint8_t>(1.5 + 254 * std::pow(i / (kSteps - 1.0), gamma));
  }
}

ToneCurve ToneCurve::fitted(const std::vector<Image>& images, const ByteImage& mask) {
  std::vector<float> some;
  for (const Image& image : images) {
    for (const std::size_t i : spread_indices(image.pixels.size(), 2003)) {
      if (mask.pixels[i] == 0 && image.pixels[i] > 0) some.push_back(image.pixels[i]);
    }
  }
  if (some.empty()) return {};
  const double white = std::max(1.15 * quantile(some, 0.99), 1e-25);
  const double middle = std::clamp(quantile(some, 0.6) / white, 1e-3, 0.9);
  return {white, std::clamp(std::log(0.45) / std::log(middle), 0.4, 1.0)};
}

ByteImage ToneCurve::operator()(const Image& image) const {
  ByteImage levels(image.width, image.height);
  std::transform(image.pixels.begin(), image.pixels.end(), levels.pixels.begin(), [&](float v) { return (*this)(v); });
  return levels;
}

}  // namespace driftlab::sonar
