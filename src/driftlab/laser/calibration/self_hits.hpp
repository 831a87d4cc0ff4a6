#pragma once

#include "driftlab/models/range/scan.hpp"

namespace driftlab::laser {

struct SelfHits {
  std::size_t beams = 0;
  double share = 0;     ///< of all measurements
  double furthest = 0;  ///< m
};

/// Finds the beams that end on the robot, by a short range that stays the same however it moves, and makes those
/// measurements invalid.
SelfHits remove_self_hits(std::vector<models::LaserSweep>& sweeps);

}  // namespace driftlab::laser
