#include "driftlab/vision/optical_flow.hpp"

#include <array>

#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::vision {
namespace {

constexpr int kFlowSide = 12;
constexpr std::size_t kFlowArea = std::size_t{kFlowSide} * kFlowSide;
constexpr std::size_t kFlowLevels = 4;
constexpr double kLeastFlowCorrelation = 0.8;

using FlowWindow = std::array<float, kFlowArea>;

float dot_of(const FlowWindow& a, const FlowWindow& b) {
  // Separate sums, so that the compiler may use vectors.
  std::array<float, 4> sums{};
  for (std::size_t i = 0; i < kFlowArea; i += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

/// The levels about a point, less their mean. Beyond the image it repeats the edge.
FlowWindow window_at(const Image& image, Vec2 centre) {
  const Vec2 corner = centre - Vec2{kFlowSide - 1.0, kFlowSide - 1.0} * 0.5;
  const auto left = static_cast<int>(std::floor(corner.x));
  const auto top = static_cast<int>(std::floor(corner.y));
  const auto across = static_cast<float>(corner.x - left);
  const auto down = static_cast<float>(corner.y - top);
  const bool inside = left >= 0 && left + kFlowSide < image.width;
  std::array<std::array<float, kFlowSide>, kFlowSide + 1> rows{};
  for (int y = 0; y <= kFlowSide; ++y) {
    const float* row = &image.at(0, std::clamp(top + y, 0, image.height - 1));
    std::array<float, kFlowSide + 1> cut{};
    if (inside) {
      std::copy_n(row + left, cut.size(), cut.begin());
    } else {
      for (int x = 0; x <= kFlowSide; ++x) cut[x] = row[std::clamp(left + x, 0, image.width - 1)];
    }
    for (int x = 0; x < kFlowSide; ++x) rows[y][x] = cut[x] + across * (cut[x + 1] - cut[x]);
  }
  FlowWindow window{};
  std::array<float, kFlowSide> sums{};
  for (int y = 0; y < kFlowSide; ++y) {
    for (int x = 0; x < kFlowSide; ++x)
      sums[x] += window[y * kFlowSide + x] = rows[y][x] + down * (rows[y + 1][x] - rows[y][x]);
  }
  float mean = 0;
  for (const float sum : sums) mean += sum / kFlowArea;
  for (float& level : window) level -= mean;
  return window;
}

FlowWindow gradient_at(const Image& image, Vec2 centre, Vec2 step) {
  FlowWindow gradient = window_at(image, centre + step * 0.5);
  const FlowWindow behind = window_at(image, centre - step * 0.5);
  for (std::size_t i = 0; i < kFlowArea; ++i) gradient[i] -= behind[i];
  return gradient;
}

/// Gauss-Newton on one level. It moves `found`, and gives the correlation there.
double align_window(const Image& before, Vec2 pixel, const Image& after, Vec2& found, bool finest) {
  const FlowWindow wanted = window_at(before, pixel);
  const FlowWindow along = gradient_at(before, pixel, {1, 0});
  const FlowWindow down = gradient_at(before, pixel, {0, 1});
  const double xx = dot_of(along, along) + 5;
  const double xy = dot_of(along, down);
  const double yy = dot_of(down, down) + 5;
  // Along an edge, any place fits.
  if (finest && xx * yy - xy * xy < 0.06 * square(xx + yy)) return 0;
  const double energy = dot_of(wanted, wanted) + 1;
  const Vec2 aim{dot_of(along, wanted), dot_of(down, wanted)};
  double correlation = 0;
  for (int round = 0; round < 12; ++round) {
    const FlowWindow seen = window_at(after, found);
    // The exposure may have changed.
    const double gain = std::sqrt(energy / (dot_of(seen, seen) + 1));
    correlation = gain * dot_of(seen, wanted) / energy;
    const Vec2 residual = aim - Vec2{dot_of(along, seen), dot_of(down, seen)} * std::clamp(gain, 0.7, 1.4);
    const Vec2 step =
        Vec2{yy * residual.x - xy * residual.y, xx * residual.y - xy * residual.x} * (1 / (xx * yy - xy * xy));
    found = found + step * std::min(1.0, 2 / (step.norm() + 1e-9));
    if (step.norm() < 0.03) break;
  }
  return correlation;
}

}  // namespace

FlowPyramid::FlowPyramid(const ByteImage& image) {
  if (image.empty()) return;
  levels_.reserve(kFlowLevels);
  levels_.push_back(to_raster<float>(as_mat(image)));
  while (levels_.size() < kFlowLevels && std::min(levels_.back().width, levels_.back().height) >= 3 * kFlowSide) {
    Floats smooth;
    cv::GaussianBlur(as_mat(levels_.back()), smooth, {5, 5}, 0);
    Image& half = levels_.emplace_back(smooth.cols / 2, smooth.rows / 2);
    for (int y = 0; y < half.height; ++y) {
      for (int x = 0; x < half.width; ++x) half.at(x, y) = smooth(2 * y, 2 * x);
    }
  }
}

std::optional<Vec2> FlowPyramid::follow(Vec2 pixel, const FlowPyramid& next, Vec2 guess) const {
  if (empty() || levels_.size() != next.levels_.size() || !((guess - pixel).norm() < 1e4)) return std::nullopt;
  double correlation = 0;
  for (std::size_t level = levels_.size(); level-- > 0;) {
    const double scale = 1 << level;
    Vec2 found = guess * (1 / scale);
    correlation = align_window(levels_[level], pixel * (1 / scale), next.levels_[level], found, level == 0);
    if (correlation > 0.6) guess = found * scale;
  }
  const Image& full = next.levels_[0];
  const double margin = std::min({guess.x, guess.y, full.width - 1 - guess.x, full.height - 1 - guess.y});
  return correlation > kLeastFlowCorrelation && 2 * margin > kFlowSide ? std::optional(guess) : std::nullopt;
}

}  // namespace driftlab::vision
