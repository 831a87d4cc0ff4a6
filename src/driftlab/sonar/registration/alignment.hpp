#pragma once

// Keypoints find a motion among all that are possible, but use a small part of the pixels. This takes their answer to
// the peak of the correlation of the whole overlap, and says whether there is a peak there at all.

#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

struct Alignment {
  PoseEstimate earlier_from_later;
  /// How many standard errors the overlap's correlation is above none. Each small tile has one vote, so a few that
  /// agree strongly cannot make it large.
  double significance = 0;
};

/// Both take images from texture_of. `guess` has to be within about a pixel and a half.
Alignment align(const Image& earlier, const Image& later, const ImagePlane& plane, const Pose& guess);
double alignment_significance(const Image& earlier, const Image& later, const ImagePlane& plane, const Pose& motion);

}  // namespace driftlab::sonar
