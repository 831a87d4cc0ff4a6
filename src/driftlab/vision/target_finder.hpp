#pragma once

// The paper's vision module. The detector knows what the target is, but is slow; the tracker is quick, but knows only
// its colour. So the detector starts the tracker, and takes over again whenever that loses it.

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
  void forget() { tracker_.reset(); }

 private:
  std::shared_ptr<const KnownTarget> target_;
  std::optional<ColourTracker> tracker_;
};

}  // namespace driftlab::vision
