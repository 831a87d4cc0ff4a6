#pragma once

#include <optional>
#include <vector>

#include "driftlab/landmarks/learning_localiser.hpp"

namespace driftlab::landmarks {

/// EM over a whole log: filter and smooth it with a fixed model, refit the model, and repeat. It works a step of the
/// log at a time, so that a caller can show progress or stop.
class BatchLearner {
 public:
  struct Iteration {
    models::RobotModel model;   ///< with which the pass was made
    double log_likelihood = 0;  ///< of all observations, per observation
  };
  using State = bayes::EmState;

  /// `odometry` and `steps` have to outlive the learner.
  BatchLearner(const LearnerOptions& options, std::size_t most_iterations, const models::Odometry& odometry,
               const std::vector<models::Step>& steps, Random random);

  void advance();
  /// Ends learning early, with the model of the last finished pass.
  void stop();

  [[nodiscard]] State state() const { return em_.state(); }
  [[nodiscard]] const models::RobotModel& model() const { return em_.model(); }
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

  const models::Odometry* odometry_;
  const std::vector<models::Step>* steps_;
  Random random_;
  bayes::ExpectationMaximisation<models::RobotModel> em_;
  std::vector<Iteration> iterations_;
  LearningLocaliser pass_;
  std::size_t next_step_ = 0;
  double log_likelihood_ = 0;
  std::size_t observations_ = 0;
  Trajectory smoothed_;
};

}  // namespace driftlab::landmarks
