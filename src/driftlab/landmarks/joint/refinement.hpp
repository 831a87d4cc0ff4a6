#pragma once

#include <memory>

#include "driftlab/landmarks/joint/joint_filter.hpp"

namespace driftlab::landmarks {

/// Robust least squares over the whole path, the calibration and the learned landmarks at once. Each pass of a Kalman
/// smoother that is linearised at the last solution is a Gauss-Newton step (Bell, The iterated Kalman smoother as a
/// Gauss-Newton method, 1994). The noise is refitted between passes. A term that the first solution finds to be
/// probably as guessed keeps its guess.
///
/// It works a step of the log at a time, so that a caller can show progress or stop.
class Refinement {
 public:
  static constexpr std::size_t kMostPasses = 15;

  /// `first` is a completed solution for `steps`. With no `start`, the observations alone place the path. The odometry
  /// has to outlive the refinement.
  Refinement(JointOptions options, const std::optional<bayes::CloudSummary>& start, const models::Odometry& odometry,
             const std::vector<models::Step>& steps, JointSolution first);

  void advance();
  void stop() { pass_.reset(); }

  [[nodiscard]] bool running() const { return pass_.has_value(); }
  [[nodiscard]] bool converged() const { return converged_; }
  /// From 0 to 1, if it takes every pass.
  [[nodiscard]] double fraction() const;
  /// That of the latest finished pass.
  [[nodiscard]] const JointSolution& solution() const { return *solution_; }

 private:
  void start_pass();

  JointOptions options_;
  std::optional<bayes::CloudSummary> start_;
  const models::Odometry* odometry_;
  std::vector<models::Step> steps_;
  std::unique_ptr<JointSolution> solution_;  ///< stays where it is, since the pass points at it
  std::optional<JointFilter> pass_;
  Calibration held_variances_{};  ///< of the terms that keep their guess, as the first solution left them
  std::size_t next_step_ = 0;
  std::size_t passes_ = 0;
  bool converged_ = false;
};

}  // namespace driftlab::landmarks
