#pragma once

#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

/// The mask of what a display adds to every frame: lettering, grids, borders and panels. These match best where the
/// frames have not moved at all, and would out-vote the seabed.
///
/// `frames` are at least two, of one size, taken from all over the sequence. A pixel is masked if it never changes, or
/// if the fine detail around it is alike in each frame and the next, which also finds what is half transparent or
/// blurred by compression.
ByteImage burnt_in_mask(const std::vector<Image>& frames);

/// The same, by the first of those two signs alone.
ByteImage unchanging_mask(const std::vector<Image>& frames);

/// Not 0 at each pixel that changes, and whose neighbours do.
ByteImage changing_pixels(const std::vector<Image>& frames);

}  // namespace driftlab::sonar
