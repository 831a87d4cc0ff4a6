#pragma once

// Sheets to print at 100%, as SVG. Sizes are in metres.

#include <string>

#include "driftlab/core/geometry.hpp"

namespace driftlab::io {

/// A black rectangle on white.
std::string target_sheet(Vec2 size);
/// With that many inner corners.
std::string checkerboard_sheet(int columns, int rows, double square_side);

}  // namespace driftlab::io
