#pragma once

// An extended Kalman filter that fuses sonar steps with a DVL or a navigation track. Its state is the pose, the step
// in metres, and the sonar's units to a metre. Each source carries the track through the other's gaps, and the
// reference teaches the filter the sonar's scale.

#include <optional>

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/core/pose_estimate.hpp"

namespace driftlab::sonar {

struct FusionOptions {
  Pose start;
  double scale = 1;            ///< sonar units to a metre, as far as it is known
  double scale_doubt = 0.05;   ///< its standard deviation, as a fraction
  double usual_step = 1;       ///< m
  double length_noise = 0.02;  ///< of the reference's step, as a fraction of the usual one
  double position_noise = 1;   ///< m
  /// A waterfall scrolls straight on while the vehicle turns. If the reference tells of turns, they are allowed for.
  bool unseen_turns = false;
};

/// What is known of one step. Any part may be missing.
struct FusionMeasurements {
  std::optional<PoseEstimate> sonar;  ///< x forward and y to the left, in the sonar's unit
  std::optional<double> length;       ///< m
  std::optional<Vec2> position;       ///< at its end
  std::optional<Angle> heading;
};

class StepFusion {
 public:
  explicit StepFusion(const FusionOptions& options);

  void step(const FusionMeasurements& measurements);

  [[nodiscard]] Pose pose() const;
  [[nodiscard]] Covariance2 position_covariance() const;
  [[nodiscard]] double distance() const { return distance_; }
  [[nodiscard]] double scale() const;

 private:
  using State = bayes::Gaussian<6>;

  void measure_step(const FusionMeasurements& measurements);
  void move(const FusionMeasurements& measurements);
  void measure_pose(const FusionMeasurements& measurements);

  FusionOptions options_;
  State state_;
  double distance_ = 0;
};

}  // namespace driftlab::sonar
