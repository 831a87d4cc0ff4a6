#pragma once

#include <array>
#include <optional>
#include <vector>

#include "driftlab/landmarks/batch_learner.hpp"
#include "labs/adaptive/recording.hpp"

namespace driftlab::adaptive_lab {

enum class Learning { kOff, kOnline, kBatch };

struct ComparisonOptions {
  landmarks::LearnerOptions learner;
  Learning learning = Learning::kOnline;
  std::size_t most_iterations = 1;
  bool inflate_static = false;  ///< let filters with a fixed model inflate their noise too
  std::uint32_t seed = 1;
  bool watched = false;
};

/// The three filters. They get the same data and the same random numbers.
enum Contender : std::size_t { kAdaptive, kStatic, kOracle, kContenders };

/// What one filter made of one step.
struct Snapshot {
  landmarks::LocaliserReport report;
  std::optional<double> error;  ///< m from the truth, where that is known
  /// How far the predicted pose missed the observations, as a distance: a measure that needs no truth.
  std::optional<double> innovation;
  std::vector<scene::Point> particles;  ///< a sample, if the run is watched
};

/// One step of the whole comparison.
struct Moment {
  double time = 0;
  models::Control control;
  models::RobotModel model;  ///< the adaptive filter's, after the step
  Pose dead_reckoning;
  bool dead_reckoning_begun = true;  ///< false while there is no pose to start dead reckoning from
  std::optional<double> dead_reckoning_error;
  std::array<Snapshot, kContenders> filters;
};

/// Runs the filters side by side over a recording, after batch learning if that is asked for, and keeps their history.
class Comparison {
 public:
  /// The recording has to outlive it. For batch learning it has to be complete.
  Comparison(const Recording& recording, const ComparisonOptions& options);

  /// Whether batch learning is still going on. Until it ends there are no moments.
  [[nodiscard]] bool preparing() const { return !adaptive_; }
  void prepare();
  /// Goes on with the model as it stands.
  void stop_preparing();

  /// Filters the recording's next step.
  void step();
  [[nodiscard]] bool finished() const { return !moments_.empty() && moments_.back().time >= recording_->duration; }

  [[nodiscard]] const Recording& recording() const { return *recording_; }
  [[nodiscard]] const models::RobotModel& guess() const { return options_.learner.maximisation.guess; }
  [[nodiscard]] Learning learning() const { return options_.learning; }
  [[nodiscard]] std::size_t contenders() const { return oracle_ ? kContenders : kOracle; }
  [[nodiscard]] const std::vector<Moment>& moments() const { return moments_; }
  [[nodiscard]] const std::optional<landmarks::BatchLearner>& batch() const { return batch_; }
  [[nodiscard]] const models::RobotModel& model() const;
  [[nodiscard]] const Trajectory& smoothed() const;
  /// Of the latest step only.
  [[nodiscard]] std::vector<scene::Point> particles(Contender contender, std::size_t most) const;
  [[nodiscard]] std::vector<bayes::Path> latest_paths() const {
    return adaptive_ ? adaptive_->paths() : std::vector<bayes::Path>();
  }

 private:
  void start_adaptive(const models::RobotModel& model);
  [[nodiscard]] Snapshot snapshot(Contender contender, const landmarks::LocaliserReport& report,
                                  const models::RobotModel& model, const models::Step& step) const;

  const Recording* recording_;
  ComparisonOptions options_;
  Random filter_random_;
  std::size_t kept_particles_;
  std::optional<landmarks::BatchLearner> batch_;
  std::optional<landmarks::LearningLocaliser> adaptive_;
  landmarks::Localiser static_;
  std::optional<landmarks::Localiser> oracle_;
  std::vector<Moment> moments_;
};

}  // namespace driftlab::adaptive_lab
