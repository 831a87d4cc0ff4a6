#pragma once

// The two halves of Bhargava's thesis, joined: the steps that the sonar measures teach the vehicle's motion model,
// which says how its motion differs from its commands, or from its own odometry.

#include "driftlab/models/motion/motion_model.hpp"
#include "driftlab/sonar/odometer.hpp"
#include "driftlab/sonar/reference.hpp"

namespace driftlab::sonar {

struct LearnedMotion {
  models::MotionParameters model;
  std::size_t steps = 0;  ///< from key frame to key frame, that it was learned from
  /// A second of the usual motion, and the deviations that the model gives for it.
  models::Control usual;
  models::Motion deviation;
  /// Dead reckoning by the log alone, as it is and through the learned model: a position for each frame, in the first
  /// one's plane.
  std::vector<Vec2> by_log;
  std::vector<Vec2> by_model;
};

/// The odometer's steps are in metres, and the vehicle points `ahead` in its frames. Nothing if the reference has no
/// turns, or too few steps were measured.
std::optional<LearnedMotion> learn_motion(const Odometer& odometer, const Reference& reference, Angle ahead);

}  // namespace driftlab::sonar
