#pragma once

#include <optional>
#include <vector>

#include "filters/learning_localiser.hpp"

namespace driftlab {

/// EM over a whole log: filter and smooth it with a fixed model, refit the model, and repeat. It works a step of the
/// log at a time, so that a caller can show progress or stop.
class BatchLearner {
 public:
  struct Iteration {
    RobotModel model;           ///< with which the pass was made
    double log_likelihood = 0;  ///< of all sightings, per sighting
  };
  enum class State { kRunning, kConverged, kIterationLimit, kStopped };

  /// `odometry` and `steps` have to outlive the learner.
  BatchLearner(const LearnerOptions& options, std::size_t most_iterations, const Odometry& odometry,
               const std::vector<Step>& steps, Random random);

  void advance();
  /// Ends learning early, with the model of the last finished pass.
  void stop();

  [[nodiscard]] State state() const { return state_; }
  [[nodiscard]] const RobotModel& model() const { return model_; }
  [[nodiscard]] const std::vector<Iteration>& iterations() const { return iterations_; }
  /// How far the present pass has come, from 0 to 1.
  [[nodiscard]] double pass_fraction() const;
  /// The smoothed path of the latest finished pass.
  [[nodiscard]] const Trajectory& smoothed() const { return smoothed_; }

 private:
  [[nodiscard]] LearningLocaliser new_pass();
  void finish_pass();
  [[nodiscard]] bool levelled_off() const;

  LearnerOptions options_;
  std::size_t most_iterations_;
  const Odometry* odometry_;
  const std::vector<Step>* steps_;
  Random random_;
  RobotModel model_;
  std::vector<Iteration> iterations_;
  LearningLocaliser pass_;
  std::size_t next_step_ = 0;
  double log_likelihood_ = 0;
  std::size_t sightings_ = 0;
  Trajectory smoothed_;
  State state_ = State::kRunning;
};

}  // namespace driftlab
