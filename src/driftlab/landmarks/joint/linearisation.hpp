#pragma once

// The motion and observation models of models/, with their Jacobians by the pose, the calibration and the landmark.

#include <array>

#include "driftlab/bayes/kalman_smoother.hpp"
#include "driftlab/landmarks/joint/joint_noise.hpp"

namespace driftlab::landmarks {

/// The state starts with the pose. The terms of the calibration follow, in the order of Term.
enum PoseState : std::size_t { kStateX, kStateY, kStateHeading, kPoseStates };
constexpr std::size_t state_of(std::size_t term) {
  return kPoseStates + term;
}

struct LinearMotion {
  Pose next;
  /// Of x, y and heading. No row refers to a state above it, so they can be applied one after the other.
  std::array<bayes::SparseVector, kPoseStates> rows;
  /// How the forward, turn and slip noises move the pose.
  std::array<bayes::SparseVector, 3> noise;
  models::Control control;
};

/// A delay under zero, which would need odometry from the future, is extrapolated.
LinearMotion linearise_motion(const Pose& from, const models::MotionParameters& parameters,
                              const models::Odometry& odometry, const models::Step& step);

/// A range, a bearing, or one coordinate of a fix.
struct LinearMeasurement {
  NoiseSource source = kRangeNoise;
  double error = 0;                  ///< the measured value less the expected one
  bayes::SparseVector jacobian;      ///< of the expected value
  Vec2 by_landmark;                  ///< likewise
  models::VarianceTerms features{};  ///< of the error's variance
};

/// `landmark` is ignored for a fix.
std::vector<LinearMeasurement> linearise_observation(const Pose& pose, const models::SensorParameters& sensor,
                                                     const models::Observation& observation, Vec2 landmark);

}  // namespace driftlab::landmarks
