#pragma once

#include <deque>
#include <vector>

#include "core/trajectory.hpp"
#include "filters/localiser.hpp"
#include "filters/maximisation.hpp"

namespace driftlab {

struct LearnerOptions {
  LocaliserOptions localiser;
  MaximisationOptions maximisation;
  SmootherMethod smoother = SmootherMethod::kFast;
  std::size_t paths = 16;
};

/// A localiser, with a smoother over its latest steps that turns them into evidence: the E-step of EM.
///
/// The window of steps is bounded, so time and memory per step are too. When it is full, its older part is settled:
/// smoothed one last time, turned into evidence, and dropped.
class LearningLocaliser {
 public:
  enum class Mode {
    /// The model stays as it is. The window is as long as memory allows, and all evidence is kept: one pass of batch
    /// EM.
    kFixedModel,
    /// Online EM: about once a second the window is smoothed and the model refitted to recent evidence.
    kOnline,
  };

  LearningLocaliser(const LearnerOptions& options, Mode mode, const RobotModel& model, Random random);

  LocaliserReport step(const Odometry& odometry, const Step& step);

  /// Settles what is left in the window. Call it after the last step.
  void finish();

  [[nodiscard]] const RobotModel& model() const { return model_; }
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }
  [[nodiscard]] const ParticleCloud& cloud() const { return localiser_.filter().cloud(); }
  /// The paths of the latest smoothing.
  [[nodiscard]] const std::vector<Path>& paths() const { return paths_; }
  /// The mean of the paths at each settled step.
  [[nodiscard]] const Trajectory& smoothed() const { return smoothed_; }

 private:
  void remember(const Odometry& odometry, const Step& step, const MotionModel& motion, const LocaliserReport& report);
  [[nodiscard]] std::size_t settled_frame() const;
  void smooth();
  /// Adds the evidence of the frames after `first`, up to and including `last`.
  void gather(Evidence& evidence, std::size_t first, std::size_t last, bool lost) const;
  /// Settles the window up to frame `last`, which becomes its first.
  void settle(std::size_t last, bool lost);
  void close_window(bool lost);
  void refit();

  LearnerOptions options_;
  Mode mode_;
  RobotModel model_;
  Localiser localiser_;
  Random random_;
  std::size_t capacity_;

  std::deque<FilterFrame> frames_;
  std::deque<StepRecord> records_;  ///< one for each frame
  std::vector<Path> paths_;
  Evidence evidence_;
  Trajectory smoothed_;
  std::vector<MotionModel> unplaced_;  ///< the motion of the latest steps of smoothed_, taken while searching

  double span_duration_ = 0;
};

}  // namespace driftlab
