#pragma once

// Shortest paths for a car that cannot turn tighter than `radius`.

#include "driftlab/control/paths/car_path.hpp"

namespace driftlab::control {

/// Forwards only (Dubins 1957).
CarPath dubins_path(const Pose& from, const Pose& to, double radius);

/// Forwards and backwards (Reeds and Shepp 1990).
CarPath reeds_shepp_path(const Pose& from, const Pose& to, double radius);

/// Forwards, with a steering wheel that takes `ramp` metres to go from straight to full lock (Fraichard and Scheuer
/// 2004). It is the shortest of Dubins's six kinds, which is not always the shortest of all. `ramp` is at most three
/// times the radius.
CarPath clothoid_path(const Pose& from, const Pose& to, double radius, double ramp);

}  // namespace driftlab::control
