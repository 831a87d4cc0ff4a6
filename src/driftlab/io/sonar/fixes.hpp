#pragma once

#include <string>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::io {

/// A position, and when it came, on any clock.
struct PositionFix {
  double when = 0;
  Vec2 position;
};

/// Mends what would falsify the length of a track, and says what it did: fixes far from their neighbours are dropped,
/// and a track that jitters is smoothed. `metre` is the length of one in the positions' unit.
std::vector<std::string> mend_fixes(std::vector<PositionFix>& fixes, double metre = 1);

}  // namespace driftlab::io
