#pragma once

#include "driftlab/landmarks/batch_learner.hpp"
#include "driftlab/landmarks/joint/refinement.hpp"
#include "driftlab/landmarks/model_bank.hpp"

namespace driftlab::landmarks {

/// Learning from a whole log, in three stages: an online pass finds the robot, EM fits the particle filter's model, and
/// least squares refines the path and the calibration together. It works a step of the log at a time.
class BatchCalibration {
 public:
  enum class Stage { kFirstPass, kExpectationMaximisation, kRefinement, kDone };

  /// `options` are those for online learning. With no joint filter in them there is only EM. `odometry` has to outlive
  /// it.
  BatchCalibration(const BankOptions& options, std::size_t most_iterations, const models::Odometry& odometry,
                   const std::vector<models::Step>& steps, Random random);
  /// EM points at its steps, so it stays where it is.
  BatchCalibration(const BatchCalibration&) = delete;
  BatchCalibration& operator=(const BatchCalibration&) = delete;
  ~BatchCalibration() = default;

  void advance();
  /// Ends early, with what the finished passes have given.
  void stop();

  [[nodiscard]] Stage stage() const { return stage_; }
  /// Of the present stage, from 0 to 1.
  [[nodiscard]] double fraction() const;
  [[nodiscard]] bayes::EmState state() const;
  [[nodiscard]] const std::vector<BatchLearner::Iteration>& iterations() const;
  /// EM's, or the refined one where there is no EM.
  [[nodiscard]] models::RobotModel model() const;
  /// Null until the first pass has ended, and if that never found the robot.
  [[nodiscard]] const JointSolution* solution() const { return refinement_ ? &refinement_->solution() : nullptr; }
  /// Of the latest finished pass.
  [[nodiscard]] const Trajectory& smoothed() const;
  /// For filtering with what has been learned.
  [[nodiscard]] BankOptions learned_options() const;

 private:
  void end_first_pass();
  void start_em(Vec2 mount);
  void next_stage();

  BankOptions options_;
  std::size_t most_iterations_;
  const models::Odometry* odometry_;
  std::vector<models::Step> steps_;  ///< after the first pass, without the landmarks that it distrusts
  Random random_;
  Stage stage_ = Stage::kFirstPass;
  bool stopped_ = false;
  std::optional<ModelBank> first_pass_;
  std::size_t next_step_ = 0;
  std::optional<BatchLearner> em_;
  std::optional<Refinement> refinement_;
};

}  // namespace driftlab::landmarks
