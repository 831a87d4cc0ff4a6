#pragma once

// Finds the two printed sheets: a black rectangle, from which MonoSLAM starts, and a checkerboard.

#include <array>
#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::vision {

/// Corners, clockwise as they are seen.
using Quad = std::array<Vec2, 4>;

/// The dark, even four-sided shapes on a bright ground, the largest first.
std::vector<Quad> find_dark_quads(const ByteImage& image);

/// The inner corners of a whole checkerboard with that many, row by row and as seen from the front; or none.
std::vector<Vec2> find_checkerboard(const ByteImage& image, int columns, int rows);

}  // namespace driftlab::vision
