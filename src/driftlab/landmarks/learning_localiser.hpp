#pragma once

#include <deque>
#include <vector>

#include "driftlab/bayes/expectation_maximisation.hpp"
#include "driftlab/core/trajectory.hpp"
#include "driftlab/landmarks/localiser.hpp"
#include "driftlab/landmarks/maximisation.hpp"

namespace driftlab::landmarks {

using FilterFrame = bayes::FrameOf<models::MotionModel>;

struct LearnerOptions {
  LocaliserOptions localiser;
  MaximisationOptions maximisation;
  bayes::SmootherMethod smoother = bayes::SmootherMethod::kFast;
  std::size_t paths = 16;
};

/// A localiser, with a smoother over its latest steps that turns them into sufficient statistics: the E-step of EM.
///
/// The window of steps is bounded, so time and memory per step are too. When it is full, its older part is settled:
/// smoothed one last time, turned into sufficient statistics, and dropped.
class LearningLocaliser {
 public:
  enum class Mode {
    /// The model stays as it is. The window is as long as memory allows, and all statistics are kept: one pass of batch
    /// EM.
    kFixedModel,
    /// Online EM: about once a second the window is smoothed and the model refitted to the recent statistics.
    kOnline,
  };

  LearningLocaliser(const LearnerOptions& options, Mode mode, const models::RobotModel& model, Random random);

  LocaliserReport step(const models::Odometry& odometry, const models::Step& step);

  /// Goes on from what another filter believes.
  void restart(const bayes::CloudSummary& belief);
  /// EM does not learn the sensor's mount, so it is told.
  void set_mount(Vec2 mount);

  /// Settles what is left in the window. Call it after the last step.
  void finish();

  [[nodiscard]] const models::RobotModel& model() const { return em_.model(); }
  [[nodiscard]] const SufficientStatistics& statistics() const { return statistics_; }
  [[nodiscard]] const SufficientStatistics& evidence() const { return statistics_; }  ///< its name in 1.0
  [[nodiscard]] const bayes::ParticleCloud& cloud() const { return localiser_.filter().cloud(); }
  /// The paths of the latest smoothing.
  [[nodiscard]] const std::vector<bayes::Path>& paths() const { return paths_; }
  /// The mean of the paths at each settled step.
  [[nodiscard]] const Trajectory& smoothed() const { return smoothed_; }

 private:
  void remember(const models::Odometry& odometry, const models::Step& step, const models::MotionModel& motion,
                const LocaliserReport& report);
  [[nodiscard]] std::size_t settled_frame() const;
  void smooth();
  /// Adds the residuals of the frames after `first`, up to and including `last`.
  void gather(SufficientStatistics& statistics, std::size_t first, std::size_t last, bool lost) const;
  /// Settles the window up to frame `last`, which becomes its first.
  void settle(std::size_t last, bool lost);
  void close_window(bool lost);
  /// An iteration of online EM, on the settled steps and those in the window.
  void refit();

  LearnerOptions options_;
  Mode mode_;
  bayes::ExpectationMaximisation<models::RobotModel> em_;
  Localiser localiser_;
  Random random_;
  std::size_t capacity_;

  std::deque<FilterFrame> frames_;
  std::deque<StepRecord> records_;  ///< one for each frame
  std::vector<bayes::Path> paths_;
  SufficientStatistics statistics_;
  Trajectory smoothed_;
  std::vector<models::MotionModel> unplaced_;  ///< the motion of the latest steps of smoothed_, taken while searching

  double span_duration_ = 0;
};

}  // namespace driftlab::landmarks
