#pragma once

// Correlation by the Fourier transform tries every shift at once, but no rotation. Here the later band is turned
// through a range of angles, and correlated at each. It is slower than the Fourier-Mellin transform, which finds the
// angle first from the spectra's magnitudes, but still works when the frames share only a part of their view.

#include <vector>

#include "driftlab/sonar/direct/pyramid.hpp"

namespace driftlab::sonar {

/// The motions at up to `most` distinct peaks, the highest first, among turns within `reach` of `turn`.
std::vector<Pose> search_rotations(const Band& earlier, const Band& later, Angle turn, double reach, std::size_t most);

}  // namespace driftlab::sonar
