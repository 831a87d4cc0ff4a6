#include "driftlab/vision/colour_tracker.hpp"

#include <utility>

namespace driftlab::vision {
namespace {

Box scaled(const Box& box, double factor) {
  return {box.centre() - box.size() * (factor / 2), box.centre() + box.size() * (factor / 2)};
}

/// Calls `visit` with each pixel in the box, or with a lattice of those of a large one. Gives the area that one stands
/// for.
template <class Visit>
double each_pixel(const ColourImage& image, const Box& box, Visit visit) {
  const int stride = 1 + static_cast<int>(std::min(box.size().norm(), 2000.0) / 250);
  const auto inside = [](double at, int count) {
    return static_cast<int>(std::clamp(std::ceil(at), 0.0, 1.0 * count));
  };
  for (int y = inside(box.low.y, image.height), bottom = inside(box.high.y, image.height); y < bottom; y += stride) {
    for (int x = inside(box.low.x, image.width), right = inside(box.high.x, image.width); x < right; x += stride)
      visit(Vec2{1.0 * x, 1.0 * y}, image.at(x, y));
  }
  return square(stride);
}

}  // namespace

std::size_t ColourTracker::bin_of(const std::array<std::uint8_t, 3>& colour) {
  // The constant sends what is nearly black to grey.
  const int sum = colour[0] + colour[1] + colour[2] + 13;
  return kLevels * (colour[0] + 4) / sum * kLevels + kLevels * (colour[1] + 4) / sum;
}

ColourTracker::ColourTracker(const ColourImage& image, const Box& box) : box_(box) {
  std::array<double, kLevels * kLevels> inner{};
  std::array<double, kLevels * kLevels> outer{};
  each_pixel(image, scaled(box, 2.5), [&](Vec2 at, const auto& colour) {
    const Vec2 offset = at - box.centre();
    const double out = 2 * std::max(std::abs(offset.x) / box.size().x, std::abs(offset.y) / box.size().y);
    if (out < 0.9) ++inner.at(bin_of(colour));
    if (out > 1.25) ++outer.at(bin_of(colour));
  });
  // The surround is some six times as large. A colour that is as common there counts for nothing.
  for (std::size_t bin = 0; bin < inner.size(); ++bin)
    weights_.at(bin) =
        static_cast<float>(std::clamp(3 * inner.at(bin) / (inner.at(bin) + outer.at(bin) / 6 + 1e-9) - 1.5, 0.0, 1.0));
}

std::optional<Box> ColourTracker::track(const ColourImage& image) {
  Box box = box_;
  double fill = 0;
  for (int round = 0; round < 15; ++round) {
    double mass = 0;
    Vec2 sum;
    Vec2 squares;
    const double area = each_pixel(image, scaled(box, 1.4).grown(3), [&](Vec2 at, const auto& colour) {
      const double weight = weights_[bin_of(colour)];
      mass += weight;
      sum = sum + at * weight;
      squares = squares + Vec2{at.x * at.x, at.y * at.y} * weight;
    });
    if (mass < 20) return std::nullopt;
    // The window moves to the mean, and becomes the even rectangle that has the same variances.
    const Vec2 mean = sum * (1 / mass);
    const Vec2 reach{std::sqrt(3 * (squares.x / mass - square(mean.x)) + area / 4),
                     std::sqrt(3 * (squares.y / mass - square(mean.y)) + area / 4)};
    const Box before = std::exchange(box, Box{mean - reach, mean + reach});
    fill = mass * area / (4 * reach.x * reach.y);
    if ((box.low - before.low).norm() + (box.high - before.high).norm() < 0.3) break;
  }
  if (usual_fill_ == 0) usual_fill_ = fill;
  const double growth = box.size().y / box_.size().y;
  if (fill < std::max(0.6 * usual_fill_, 0.2) || growth < 0.5 || growth > 2.2 || box.size().x > 2.5 * box_.size().x)
    return std::nullopt;
  box_ = box;
  return box;
}

}  // namespace driftlab::vision
