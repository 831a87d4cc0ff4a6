#pragma once

// A mission's first `frames` against the truth.

#include "labs/auv/mission.hpp"

namespace driftlab::auv_lab {

/// A coefficient counts as learned if two standard deviations are within this share of it.
inline constexpr double kLearnedWithin = 0.15;

/// The share of the planned area that the sonar has really seen. That reaches 0.4 of a swath beyond the outer lanes.
double coverage(const Mission& mission, const control::Lanes& lanes, std::size_t frames);
/// m: how far the vehicle really was from its lane, in the middle half of each, as RMS.
double off_lane(const Mission& mission, const control::Lanes& lanes, std::size_t frames);

/// m, for each frame: the error that has built up since the sensors last measured a step.
struct BlindErrors {
  std::vector<double> by_table;
  std::vector<double> by_dynamics;
};
BlindErrors blind_errors(const Mission& mission, std::size_t frames);

}  // namespace driftlab::auv_lab
