#pragma once

// The paper's vision module. The detector knows what the target is, but is slow; the tracker is quick, but knows only
// its colour. So the detector starts the tracker, and corrects it. `find` lets them take turns; with
// `detect`, `track` and `correct` they can run side by side.

#include <memory>

#include "driftlab/vision/colour_tracker.hpp"
#include "driftlab/vision/picture_detector.hpp"

namespace driftlab::vision {

struct Finding {
  std::optional<Detection> detection;  ///< if the detector ran
  std::optional<Box> box;
  bool tracked = false;  ///< the box is the tracker's
};

/// A picture of the target, made ready. That takes a moment, so finders share it.
struct KnownTarget {
  PictureDetector detector;
  Vec2 tint;  ///< the shares of red and green in it

  KnownTarget(const ColourImage& picture, const std::vector<double>& turns);
};

class TargetFinder {
 public:
  explicit TargetFinder(std::shared_ptr<const KnownTarget> target) : target_(std::move(target)) {}

  Finding find(const ColourImage& image);
  /// It has a box if the target is there, in about its colours.
  [[nodiscard]] Finding detect(const ColourImage& image) const;
  std::optional<Box> track(const ColourImage& image);
  /// Starts the tracker again from an outline in an `earlier` image, since which the target has moved by `shift`.
  void correct(const ColourImage& earlier, const Box& outline, Vec2 shift);
  void forget() { tracker_.reset(); }

 private:
  std::shared_ptr<const KnownTarget> target_;
  std::optional<ColourTracker> tracker_;
};

}  // namespace driftlab::vision
