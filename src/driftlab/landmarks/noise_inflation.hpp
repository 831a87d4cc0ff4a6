#pragma once

#include <array>

#include "driftlab/landmarks/landmark_filter.hpp"

namespace driftlab::landmarks {

/// The factors on a motion model's standard deviations that are tried.
inline constexpr std::array kInflations{3.0, 9.0, 27.0};

/// The ranges and bearings among the observations.
double count_measurements(std::span<const models::ObservationModel> observations);

/// A stage around the plain filter: it takes a step again with inflated motion noise, if that leaves no particle where
/// the observations put the robot. A learner needs this. The smoother can only choose among the particles, so too
/// little noise would otherwise confirm itself.
class NoiseInflation {
 public:
  /// Steps the filter, and gives the factor with which it did.
  double step(LandmarkFilter& filter, const models::MotionModel& motion,
              std::span<const models::ObservationModel> observations, Random& random);

 private:
  bayes::ParticleCloud before_;
  double rate_ =
      0.5;  ///< the share of recent steps that were inflated; it starts high, as the first model is the least trusted
};

}  // namespace driftlab::landmarks
