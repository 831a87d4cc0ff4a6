#pragma once

// A sonar looks down at the seabed, and draws slant range, so the ground is squashed along its beams. A shift does not
// show that. A turn of the ground does: it is rigid only once the picture is stretched back, and reads short until
// then.

#include <functional>

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

/// By how much the rows of a sequence have to be spread for its turns to be rigid. It is 1 if the frames do not turn,
/// or do not say. `level` gives each of `count` frames as pyramid_of takes it, or an empty image.
double find_foreshortening(std::size_t count, const std::function<Image(std::size_t)>& level, const ByteImage& mask,
                           const ImagePlane& plane);

}  // namespace driftlab::sonar
