#pragma once

// Through a narrow lens, a sideways shift looks much like a turn. So a bundle has wrong local minima, which adjusting
// cannot leave. These try other starts.

#include "driftlab/monoslam/flow/bundle.hpp"

namespace driftlab::monoslam {

/// For when few depths are known. The views from `first` on start from a pure turn, with a shift along each axis in
/// turn, and the best result is kept.
Bundle::Fit try_each_direction(Bundle& bundle, std::size_t first);

/// Near and far may have changed places, with the shifts reversed and the turns making up for it. That shows only over
/// a long turn. Gives the views of such another solution, if it fits better. The first view and the scale stay.
/// With `or_wall`, a flat wall ahead is tried as well.
std::optional<std::vector<BundleView>> better_reversed(Bundle bundle, bool or_wall = true);

}  // namespace driftlab::monoslam
