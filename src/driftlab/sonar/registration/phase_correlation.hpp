#pragma once

// A shift of an image turns the phases of its spectrum in proportion to frequency. Transforming the phase differences
// of two images back gives a peak at their shift. It needs no keypoints, and sees no rotation. Each frequency counts as
// texture.hpp weighs it.

#include <optional>

#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/sonar/registration/texture.hpp"

namespace driftlab::sonar {

/// earlier_from_later, or nothing if no peak stands out.
std::optional<PoseEstimate> correlate_phases(const Texture& earlier, const Texture& later, const ImagePlane& plane);

}  // namespace driftlab::sonar
