#pragma once

// A particle filter with no map. Each particle places the landmarks of one frame from its own pose, and is weighed by
// where it then finds them in the next. Landmarks are dropped after that, so there is no loop closure, and the cloud
// grows for ever, as it should.
//
// For the same reason the landmarks speak only of the step, and their likelihood is one Gaussian over it: the rigid
// fit. It is far sharper than the motion model, so a step is drawn from the product of the two and weighed by their
// overlap (the proposal of FastSLAM 2.0; Probabilistic Robotics, section 13.4).

#include <optional>

#include "driftlab/bayes/expectation_maximisation.hpp"
#include "driftlab/bayes/particle_filter.hpp"
#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/landmarks/maximisation.hpp"

namespace driftlab::landmarks {

struct MaplessOptions {
  std::size_t particles = 300;
  Pose start;
  double compass_noise = 0.02;  ///< rad
  /// If set, the model is learned online, by the `adaptive` lab's sufficient statistics and M-step.
  std::optional<MaximisationOptions> learning;
};

/// What the sensors say of one step.
struct StepMeasurements {
  double time = 0;  ///< at its end
  models::Control control;
  /// Independent measurements of previous_from_this: from landmarks, or from a DVL.
  std::vector<PoseEstimate> motions;
  std::optional<Angle> compass;
};

class MaplessFilter {
 public:
  MaplessFilter(const MaplessOptions& options, const models::MotionParameters& model, Random random);

  const bayes::CloudSummary& step(const StepMeasurements& measurements);

  [[nodiscard]] const bayes::ParticleCloud& cloud() const { return filter_.cloud(); }
  [[nodiscard]] const models::MotionParameters& model() const { return em_.model().motion; }

 private:
  void propose(bayes::ParticleCloud& cloud, const models::MotionModel& motion,
               const std::optional<PoseEstimate>& measured);
  void learn(const MaximisationOptions& options, const StepMeasurements& measurements,
             const models::MotionModel& motion, const bayes::ParticleCloud& before);

  MaplessOptions options_;
  bayes::ExpectationMaximisation<models::RobotModel> em_;
  Random random_;
  bayes::ParticleFilter filter_;
  SufficientStatistics statistics_;
};

}  // namespace driftlab::landmarks
