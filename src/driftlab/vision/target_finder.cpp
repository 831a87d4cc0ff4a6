#include "driftlab/vision/target_finder.hpp"

namespace driftlab::vision {
namespace {

/// By this much the light may change a tint.
constexpr double kTintTolerance = 0.14;

Vec2 tint_of(const ColourImage& image, const Box& box) {
  constexpr int kSamples = 16;
  Vec2 sum;
  double total = 1;
  for (int y = 1; y < kSamples; ++y) {
    for (int x = 1; x < kSamples; ++x) {
      const Vec2 at = box.low + Vec2{box.size().x * x, box.size().y * y} * (1.0 / kSamples);
      const auto [red, green, blue] = image.at(static_cast<int>(std::clamp(at.x, 0.0, image.width - 1.0)),
                                               static_cast<int>(std::clamp(at.y, 0.0, image.height - 1.0)));
      sum = sum + Vec2{1.0 * red, 1.0 * green};
      total += red + green + blue;
    }
  }
  return sum * (1 / total);
}

}  // namespace

KnownTarget::KnownTarget(const ColourImage& picture, const std::vector<double>& turns)
    : detector(brightness_of(picture), turns),
      tint(tint_of(picture, {{}, {1.0 * picture.width, 1.0 * picture.height}})) {}

std::optional<Box> TargetFinder::track(const ColourImage& image) {
  const auto box = tracker_ ? tracker_->track(image) : std::nullopt;
  if (!box) tracker_.reset();
  return box;
}

void TargetFinder::correct(const ColourImage& earlier, const Box& outline, Vec2 shift) {
  ColourTracker& tracker = tracker_.emplace(earlier, outline);
  if (tracker.track(earlier)) tracker.move(shift);
}

Finding TargetFinder::detect(const ColourImage& image) const {
  Detection detection = target_->detector.detect(brightness_of(image));
  if (!detection.outline) return {detection};
  Box outline;
  for (const Vec2 corner : *detection.outline) outline.include(corner);
  // The tracker would follow a chance likeness for ever, so the colour has to be right too, unless the picture is grey.
  const bool grey = (target_->tint - Vec2{1.0 / 3, 1.0 / 3}).norm() < 1e-3;
  if (!grey && (tint_of(image, outline) - target_->tint).norm() > kTintTolerance)
    return {Detection{detection.keypoints}};
  return {detection, outline};
}

Finding TargetFinder::find(const ColourImage& image) {
  if (const auto box = track(image)) return {{}, box, true};
  Finding found = detect(image);
  if (!found.box) return found;
  const Box outline = *found.box;
  // If its colours do not set it apart from what is around it, the detector has to do all the work.
  const auto box = tracker_.emplace(image, outline).track(image);
  if (box && (box->centre() - outline.centre()).norm() < 0.4 * outline.size().norm())
    return {found.detection, box, true};
  tracker_.reset();
  return found;
}

}  // namespace driftlab::vision
