#pragma once

// SIFT (Lowe 2004), by OpenCV.

#include <functional>
#include <optional>
#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::vision {

struct Keypoint {
  Vec2 position;   ///< px
  float size = 0;  ///< px across
  float strength = 0;
  int octave = 0;  ///< 0 is the doubled image
};

/// The strongest first.
struct Features {
  std::vector<Keypoint> keypoints;
  Raster<float> descriptors;  ///< a row for each
};

struct FeatureOptions {
  double contrast = 0.03;  ///< the least difference of Gaussians, of the full grey range, times three layers
  double edge = 10;        ///< the most by which a blob may curve more one way than the other
  int most = 400;
  /// The image is first shrunk by this factor. SIFT doubles what it is given, and would find little but speckle there.
  int shrink = 1;
  /// Describe each keypoint as the image stands. Speckle makes a blob's own direction a matter of chance, so this finds
  /// half as many matches again, but only between images that have turned by less than about 20 degrees.
  bool upright = false;
};

/// Keypoints lie clear of pixels that are not 0 in `mask`.
Features find_features(const ByteImage& image, const ByteImage& mask, const FeatureOptions& options);

struct Match {
  Keypoint earlier;
  Keypoint later;
};

/// If the motion is roughly known, a keypoint has only a few candidates, and passes the ratio test far more often.
struct MatchGate {
  std::function<Vec2(Vec2)> later_place;  ///< of an earlier pixel
  double radius = 0;                      ///< px
};

/// For each of the `most` strongest earlier keypoints, its nearest later one, if that is under `ratio` times as far as
/// the second nearest. No keypoint's place is used twice.
std::vector<Match> match_features(const Features& earlier, const Features& later, double ratio, std::size_t most,
                                  const std::optional<MatchGate>& gate = {});

/// One level of the scale space in which SIFT looks for blobs.
struct ScaleLevel {
  ByteImage blurred;
  ByteImage difference;  ///< to the next level, about mid-grey
};

/// Of the Gaussian at the first level of an octave, in pixels of the shrunk image.
double scale_deviation(int octave);

/// The first level of each octave, from the doubled image on. It is for showing: OpenCV keeps its own to itself.
std::vector<ScaleLevel> scale_space(const ByteImage& image, int shrink, int octaves);

}  // namespace driftlab::vision
