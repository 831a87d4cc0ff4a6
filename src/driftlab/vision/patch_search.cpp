#include "driftlab/vision/patch_search.hpp"

#include "driftlab/core/simd.hpp"

namespace driftlab::vision {
namespace {

constexpr int kReach = Patch::kReach;

/// The whole pixels of `region` that are at least `margin` from the image's edge.
struct Span {
  int left;
  int top;
  int right;
  int bottom;

  Span(const ByteImage& image, const Box& region, int margin)
      : left(within(std::ceil(region.low.x), margin, image.width)),
        top(within(std::ceil(region.low.y), margin, image.height)),
        right(within(region.high.x, -1, image.width - 1 - margin)),
        bottom(within(region.high.y, -1, image.height - 1 - margin)) {}

  static int within(double value, int low, int high) {
    return value > low ? static_cast<int>(std::min<double>(value, high)) : low;
  }
  [[nodiscard]] bool holds(int x, int y) const { return x >= left && x <= right && y >= top && y <= bottom; }
};

Span searchable(const ByteImage& image) {
  return {image, {{0, 0}, {1e9, 1e9}}, kReach + 2};
}

/// Weighs the middle of the window most, so that a corner is found where it is and not at the window's edge.
Image smoothed(const Image& values) {
  constexpr std::array<float, Patch::kSide> kWeights{1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1};
  Image across(values.width - 2 * kReach, values.height);
  Image both(across.width, values.height - 2 * kReach);
  const auto add = [&](std::span<float> to, const float* from, float weight) {
    for (std::size_t x = 0; x < to.size(); ++x) to[x] += weight / 36 * from[x];
  };
  for (int y = 0; y < across.height; ++y) {
    for (int k = 0; k < Patch::kSide; ++k) add(across.row(y), &values.at(k, y), kWeights.at(k));
  }
  for (int y = 0; y < both.height; ++y) {
    for (int k = 0; k < Patch::kSide; ++k) add(both.row(y), &across.at(0, y + k), kWeights.at(k));
  }
  return both;
}

}  // namespace

std::vector<Corner> find_corners(const ByteImage& image, const Box& region, double least_strength) {
  const Span span(image, region, kReach + 2);
  if (span.right < span.left + 2 || span.bottom < span.top + 2) return {};
  Image xx(span.right - span.left + Patch::kSide, span.bottom - span.top + Patch::kSide);
  Image xy = xx;
  Image yy = xx;
  for (int y = 0; y < xx.height; ++y) {
    const std::uint8_t* row = &image.at(span.left - kReach, span.top - kReach + y);
    for (int x = 0; x < xx.width; ++x) {
      const float across = static_cast<float>(row[x + 1] - row[x - 1]) / 2;
      const float down = static_cast<float>(row[x + image.width] - row[x - image.width]) / 2;
      xx.at(x, y) = across * across;
      xy.at(x, y) = across * down;
      yy.at(x, y) = down * down;
    }
  }
  Image least = smoothed(xx);
  xy = smoothed(xy);
  yy = smoothed(yy);
  for (std::size_t i = 0; i < least.pixels.size(); ++i) {
    const float half_difference = (least.pixels[i] - yy.pixels[i]) / 2;
    least.pixels[i] -= half_difference + std::sqrt(half_difference * half_difference + xy.pixels[i] * xy.pixels[i]);
  }

  std::vector<Corner> corners;
  for (int y = 1; y + 1 < least.height; ++y) {
    for (int x = 1; x + 1 < least.width; ++x) {
      bool peak = least.at(x, y) > square(least_strength);
      for (int k = 0; k < 9 && peak; ++k) peak = least.at(x, y) >= least.at(x + k % 3 - 1, y + k / 3 - 1);
      if (peak) corners.push_back({{1.0 * (span.left + x), 1.0 * (span.top + y)}, std::sqrt(least.at(x, y))});
    }
  }
  std::stable_sort(corners.begin(), corners.end(),
                   [](const Corner& a, const Corner& b) { return a.strength > b.strength; });
  return corners;
}

Patch::Patch(const ByteImage& source, Vec2 centre, Vec2 across, Vec2 down) : levels_(kSide, kSide) {
  Image values(kSide, kSide);
  float mean = 0;
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      values.at(x, y) = source.sample(centre + across * (x - kReach) + down * (y - kReach));
      mean += values.at(x, y) / (kSide * kSide);
    }
  }
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      levels_.at(x, y) = static_cast<std::uint8_t>(values.at(x, y));
      const float centred = std::round(16 * (values.at(x, y) - mean));
      centred_.at(y * kStride + x) = static_cast<std::int16_t>(centred);
      sum_ += centred;
      norm_ += centred * centred;
    }
  }
  norm_ = std::sqrt(std::max(norm_ - sum_ * sum_ / (kSide * kSide), 1.0F));
}

float Patch::correlation(const ByteImage& image, int x, int y) const {
  constexpr int kPixels = kSide * kSide;
  // A row is two vectors of eight, which overlap. The second has those pixels zeroed that the first holds.
  namespace hn = simd::hn;
  constexpr int kLanes = 8;
  constexpr hn::FixedTag<std::uint8_t, kLanes> kBytes;
  constexpr hn::FixedTag<std::int16_t, kLanes> kShorts;
  constexpr hn::FixedTag<std::int32_t, kLanes / 2> kInts;
  struct Sum {
    hn::Vec<decltype(kInts)> low = hn::Zero(decltype(kInts){});
    hn::Vec<decltype(kInts)> high = low;

    void add(hn::Vec<decltype(kShorts)> a, hn::Vec<decltype(kShorts)> b) {
      low = hn::ReorderWidenMulAccumulate(decltype(kInts){}, a, b, low, high);
    }
    [[nodiscard]] int total() const { return hn::GetLane(hn::SumOfLanes(decltype(kInts){}, low + high)); }
  };
  const auto counted_twice = hn::FirstN(kShorts, 2 * kLanes - kSide);
  Sum levels;
  Sum squared;
  Sum weighted;
  for (int row = 0; row < kSide; ++row) {
    const std::uint8_t* pixels = &image.at(x - kReach, y - kReach + row);
    const std::int16_t* weights = &centred_[row * kStride];
    const auto first = hn::PromoteTo(kShorts, hn::LoadU(kBytes, pixels));
    const auto last =
        hn::IfThenZeroElse(counted_twice, hn::PromoteTo(kShorts, hn::LoadU(kBytes, pixels + kSide - kLanes)));
    levels.add(first + last, hn::Set(kShorts, 1));
    squared.add(first, first);
    squared.add(last, last);
    weighted.add(first, hn::LoadU(kShorts, weights));
    weighted.add(last, hn::LoadU(kShorts, weights + kSide - kLanes));
  }
  const int sum = levels.total();
  const int squares = squared.total();
  const int products = weighted.total();
  const float mean = static_cast<float>(sum) / kPixels;
  const float variance = static_cast<float>(kPixels * squares - sum * sum) / kPixels;
  // Below a grey level or two of contrast there is only noise.
  return variance < 2 * kPixels ? 0 : (static_cast<float>(products) - mean * sum_) / (norm_ * std::sqrt(variance));
}

Patch::Match Patch::best_of(const ByteImage& image, const std::vector<Tried>& tried) const {
  if (tried.empty()) return {};
  const auto [x, y, best] =
      *std::max_element(tried.begin(), tried.end(), [](auto& a, auto& b) { return a.correlation < b.correlation; });
  Match match{{1.0 * x, 1.0 * y}, best};
  for (const Tried& other : tried) {
    if (std::max(std::abs(other.x - x), std::abs(other.y - y)) > 3)
      match.runner_up = std::max<double>(match.runner_up, other.correlation);
  }

  // The summit of the quadratic through the nine places about the best.
  std::array<double, 9> c{};
  for (int k = 0; k < 9; ++k) c.at(k) = correlation(image, x + k % 3 - 1, y + k / 3 - 1);
  const Vec2 derivative{(c[5] - c[3]) / 2, (c[7] - c[1]) / 2};
  const Covariance2 bend{2 * c[4] - c[3] - c[5], (c[2] + c[6] - c[0] - c[8]) / 4, 2 * c[4] - c[1] - c[7]};
  const double determinant = bend.xx * bend.yy - square(bend.xy);
  if (bend.xx <= 0 || determinant <= 0) return {};
  const Vec2 shift =
      Vec2{bend.yy * derivative.x - bend.xy * derivative.y, bend.xx * derivative.y - bend.xy * derivative.x} *
      (1 / determinant);
  // Farther off, the summit lies outside the search, or this is an edge.
  if (shift.norm() > 1.2) return {};
  match.pixel = match.pixel + shift;
  match.correlation = std::min(best + derivative.dot(shift) / 2, 1.0);
  return match;
}

Patch::Match Patch::search(const ByteImage& image, std::span<const EllipseGate> gates, double deviations) const {
  Box all;
  for (const EllipseGate& gate : gates) {
    all.include(gate.bounds(deviations).low);
    all.include(gate.bounds(deviations).high);
  }
  const Span whole(image, all, kReach + 2);
  if (whole.right < whole.left || whole.bottom < whole.top) return {};
  ByteImage done(whole.right - whole.left + 1, whole.bottom - whole.top + 1);
  std::vector<Tried> tried;
  for (const EllipseGate& gate : gates) {
    const Span span(image, gate.bounds(deviations), kReach + 2);
    for (int y = span.top; y <= span.bottom; ++y) {
      for (int x = span.left; x <= span.right; ++x) {
        std::uint8_t& seen = done.at(x - whole.left, y - whole.top);
        if (seen != 0 || !(gate.distance_squared({1.0 * x, 1.0 * y}) <= square(deviations))) continue;
        seen = 1;
        tried.push_back({x, y, correlation(image, x, y)});
      }
    }
  }
  return best_of(image, tried);
}

Patch::Match Patch::search(const ByteImage& image, std::span<const Corner> corners) const {
  const Span span = searchable(image);
  std::vector<Tried> tried;
  for (const Corner& corner : corners) {
    // Uphill from the corner, for a few steps.
    Tried here{static_cast<int>(corner.pixel.x), static_cast<int>(corner.pixel.y), 0};
    here.correlation = correlation(image, here.x, here.y);
    for (int step = 0; step < 5 && here.correlation > 0.1; ++step) {
      const Tried from = here;
      for (int k = 0; k < 9; ++k) {
        const int x = from.x + k % 3 - 1;
        const int y = from.y + k / 3 - 1;
        const float value = k != 4 && span.holds(x, y) ? correlation(image, x, y) : -1;
        if (value > here.correlation) here = {x, y, value};
      }
      if (here.correlation == from.correlation) break;
    }
    tried.push_back(here);
  }
  return best_of(image, tried);
}

ByteImage cut_square(const ByteImage& image, Vec2 centre, int reach) {
  ByteImage cut(2 * reach + 1, 2 * reach + 1);
  for (int y = 0; y < cut.height; ++y) {
    for (int x = 0; x < cut.width; ++x)
      cut.at(x, y) =
          static_cast<std::uint8_t>(std::lround(image.sample(centre + Vec2{1.0 * (x - reach), 1.0 * (y - reach)})));
  }
  return cut;
}

ByteImage shrunk_levels(const Image& image, int factor, float gain) {
  ByteImage levels(image.width / factor, image.height / factor);
  gain /= static_cast<float>(factor * factor);
  for (int y = 0; y < levels.height; ++y) {
    for (int x = 0; x < levels.width; ++x) {
      float sum = 0;
      for (int k = 0; k < factor * factor; ++k) sum += image.at(x * factor + k % factor, y * factor + k / factor);
      levels.at(x, y) = static_cast<std::uint8_t>(std::clamp(sum * gain + 0.5F, 0.0F, 255.0F));
    }
  }
  return levels;
}

}  // namespace driftlab::vision
