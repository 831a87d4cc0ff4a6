#pragma once

#include <span>
#include <vector>

#include "driftlab/models/range/range_map.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::laser {

struct ScanMatch {
  std::vector<Pose> poses;     ///< the guess, and then one for each step
  std::vector<double> scores;  ///< of each: the mean of exp(-distance^2 / 2 width^2), so 1 at best
  bool converged = false;
};

/// Climbs the likelihood field of this `width` from `guess`, by Levenberg-Marquardt on the distances from `points` to
/// their nearest walls. It finds the nearest summit, which need not be the highest.
ScanMatch match_scan(const models::RangeMap& map, std::span<const Vec2> points, const Pose& guess, double width,
                     int most_steps = 20);

/// The share of a scan's end points that the scan before it has seen too, of those that it could have seen. `step` is
/// the robot's motion between them, and may be some way off. It needs no map.
double scan_overlap(const models::Scan& before, const models::Scan& scan, const Pose& step);

}  // namespace driftlab::laser
