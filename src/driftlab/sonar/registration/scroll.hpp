#pragma once

// A waterfall display only scrolls, so its motion is one number, and every value of that can be tried.

#include <optional>

#include "driftlab/sonar/registration/alignment.hpp"
#include "driftlab/sonar/registration/texture.hpp"

namespace driftlab::sonar {

/// The scroll at which two textures correlate, if one stands well clear of all others. It needs no transform.
std::optional<Alignment> find_scroll(const Texture& earlier, const Texture& later, const ImagePlane& plane);

/// The scroll by the edge of the water column, which moves in and out with the altitude. It is the last resort over
/// bare seabed. The images are not filtered, and `mask` holds what is burnt in.
std::optional<PoseEstimate> scroll_by_first_echo(const Image& earlier, const Image& later, const ByteImage& mask,
                                                 const ImagePlane& plane);

}  // namespace driftlab::sonar
