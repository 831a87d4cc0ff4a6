#include "driftlab/sonar/direct/fixed_pattern.hpp"

#include "driftlab/core/statistics.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kMostBinMembers = 128;
/// A spoke is brighter at some ranges than at others.
constexpr int kBeamParts = 4;

/// Each value less the median of those about it.
std::vector<float> narrow_part(const std::vector<float>& profile) {
  constexpr std::ptrdiff_t kReach = 4;
  std::vector<float> narrow = profile;
  const auto size = std::ssize(profile);
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    narrow[i] -= quantile(std::vector(profile.begin() + std::max<std::ptrdiff_t>(i - kReach, 0),
                                      profile.begin() + std::min(i + kReach + 1, size)),
                          0.5);
  }
  return narrow;
}

}  // namespace

FixedPattern::FixedPattern(const std::optional<Fan>& fan, const ByteImage& mask) : has_fan_(fan) {
  std::vector<float> beams;
  std::vector<float> ranges;
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 0; x < mask.width; ++x) {
      if (mask.at(x, y) != 0) continue;
      const Vec2 pixel{static_cast<double>(x), static_cast<double>(y)};
      pixels_.push_back(y * mask.width + x);
      // A beam is a pixel wide at three quarters of the range.
      beams.push_back(static_cast<float>(fan ? 0.75 * fan->far * fan->bearing_of(pixel) : x));
      ranges.push_back(static_cast<float>(fan ? fan->range_of(pixel) : y));
    }
  }
  beams_ = sorted(beams, ranges, fan ? kBeamParts : 1);
  ranges_ = sorted(ranges, beams, 1);
}

FixedPattern::Bins FixedPattern::sorted(const std::vector<float>& places, const std::vector<float>& along,
                                        int parts) const {
  if (places.empty()) return {};
  const float lowest = *std::min_element(places.begin(), places.end());
  const float highest = *std::max_element(places.begin(), places.end());
  const float start = *std::min_element(along.begin(), along.end());
  const float end = *std::max_element(along.begin(), along.end());
  Bins bins{{static_cast<int>(highest - lowest) + 2, parts}};
  for (std::size_t i = 0; i < pixels_.size(); ++i) {
    const Vec2 place{places[i] - lowest, parts * (along[i] - start) / (end - start + 0.01) - 0.5};
    bins.places.push_back(place);
    bins.members.at(static_cast<int>(std::lround(place.x)), std::max(static_cast<int>(std::lround(place.y)), 0))
        .push_back(pixels_[i]);
  }
  for (std::vector<std::uint32_t>& members : bins.members.pixels) {
    const std::vector<std::size_t> kept = spread_indices(members.size(), kMostBinMembers);
    for (std::size_t i = 0; i < kept.size(); ++i) members[i] = members[kept[i]];
    members.resize(kept.size());
  }
  return bins;
}

void FixedPattern::subtract_medians(const Bins& bins, Image& level) const {
  Image medians(bins.members.width, bins.members.height);
  for (std::size_t bin = 0; bin < medians.pixels.size(); ++bin) {
    std::vector<float> values;
    values.reserve(kMostBinMembers);
    for (const std::uint32_t pixel : bins.members.pixels[bin]) values.push_back(level.pixels[pixel]);
    medians.pixels[bin] = values.size() < 5 && bin > 0 ? medians.pixels[bin - 1] : quantile(std::move(values), 0.5);
  }
  if (!has_fan_) medians.pixels = narrow_part(medians.pixels);
  for (std::size_t i = 0; i < pixels_.size(); ++i) level.pixels[pixels_[i]] -= medians.sample(bins.places[i]);
}

Image FixedPattern::removed(const Image& image) const {
  double sum = 1e-30;
  for (const std::uint32_t pixel : pixels_) sum += image.pixels[pixel];
  // Adding the mean keeps the noise in shadows from becoming the strongest thing in the picture.
  vision::Floats logarithm;
  cv::log(vision::as_mat(image) * (static_cast<double>(pixels_.size()) / sum) + 1, logarithm);
  Image level(image.width, image.height);
  for (const std::uint32_t pixel : pixels_) level.pixels[pixel] = logarithm[0][pixel] - std::log(2.0F);
  // Tukey's median polish: what the ranges lose changes the beams' medians.
  for (const Bins* bins : {&ranges_, &beams_, &ranges_}) subtract_medians(*bins, level);
  return level;
}

}  // namespace driftlab::sonar
