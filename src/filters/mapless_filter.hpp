#pragma once

// A particle filter with no map. Each particle places the landmarks of one frame from its own pose, and is weighed by
// where it then finds them in the next. Landmarks are dropped after that, so there is no loop closure, and the cloud
// grows for ever, as it should.
//
// For the same reason the landmarks speak only of the step, and their likelihood is one Gaussian over it: the rigid
// fit. It is far sharper than the motion model, so a step is drawn from the product of the two and weighed by their
// overlap (the proposal of FastSLAM 2.0; Probabilistic Robotics, section 13.4).

#include <optional>

#include "core/pose_estimate.hpp"
#include "filters/maximisation.hpp"

namespace driftlab {

struct MaplessOptions {
  std::size_t particles = 300;
  Pose start;
  double compass_noise = 0.02;  ///< rad
  /// If set, the model is learned online, by the `adaptive` lab's evidence and M-step.
  std::optional<MaximisationOptions> learning;
};

/// What the sensors say of one step.
struct StepReadings {
  double time = 0;  ///< at its end
  Control control;
  /// Independent measurements of previous_from_this: from landmarks, or from a DVL.
  std::vector<PoseEstimate> motions;
  std::optional<Angle> compass;
};

class MaplessFilter {
 public:
  MaplessFilter(const MaplessOptions& options, const MotionParameters& model, Random random);

  const CloudSummary& step(const StepReadings& readings);

  [[nodiscard]] const ParticleCloud& cloud() const { return cloud_; }
  [[nodiscard]] const MotionParameters& model() const { return model_.motion; }

 private:
  void move(const MotionModel& motion, const std::optional<PoseEstimate>& measured);
  void learn(const MaximisationOptions& options, const StepReadings& readings, const MotionModel& motion,
             const ParticleCloud& before);
  void resample();

  MaplessOptions options_;
  RobotModel model_;
  Random random_;
  ParticleCloud cloud_;
  std::vector<float> weights_;
  CloudSummary summary_;
  Evidence evidence_;
};

}  // namespace driftlab
