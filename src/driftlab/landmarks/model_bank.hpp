#pragma once

#include <array>

#include "driftlab/landmarks/joint/joint_filter.hpp"
#include "driftlab/landmarks/landmark_trust.hpp"
#include "driftlab/landmarks/learning_localiser.hpp"

namespace driftlab::landmarks {

struct BankOptions {
  LearnerOptions learner;
  LearningLocaliser::Mode mode = LearningLocaliser::Mode::kOnline;
  std::optional<models::RobotModel> model;  ///< with which the learning particle filter starts, if not the guess
  bool inflate_fixed = false;               ///< filters that do not learn inflate their noise too
  /// With none, nothing is weighed, and the estimate is the learning particle filter's.
  std::optional<JointOptions> joint;
  bool learn_map = false;  ///< only the joint filter can, so the estimate is its own
};

/// The belief that a start pose stands for, if there is one.
std::optional<bayes::CloudSummary> start_belief(const LocaliserOptions& options);

/// A particle filter's belief, made wide enough to start a Kalman filter from.
bayes::CloudSummary widened(bayes::CloudSummary belief);

/// Three filters on the same data, weighed by how well each has predicted the observations (multiple-model estimation;
/// Bar-Shalom, Li and Kirubarajan, Estimation with Applications to Tracking and Navigation, section 11.6).
///
/// One keeps the starting model, so a learned model counts only while it predicts better. Of the two that learn, the
/// particle filter copes with large noise and sudden changes, and the joint filter with sparse or precise observations.
/// A learner that has lost the robot starts again from the filter that leads. The learners are not shown a landmark
/// that has lost their trust.
class ModelBank {
 public:
  enum Member : std::size_t { kFixed, kParticles, kJoint, kMembers };
  using Weights = std::array<double, kMembers>;

  ModelBank(const BankOptions& options, Random random);

  /// The belief is the weighted mixture. Its figures on particles' weights are the learning particle filter's.
  LocaliserReport step(const models::Odometry& odometry, const models::Step& whole);
  /// Call it after the last step, with all of them.
  void finish(const models::Odometry& odometry, const std::vector<models::Step>& steps);

  [[nodiscard]] const Weights& weights() const { return weights_; }
  [[nodiscard]] Member leader() const;
  /// Of the latest step.
  [[nodiscard]] const LocaliserReport& report(Member member) const { return reports_[member]; }
  [[nodiscard]] const LandmarkTrust& trust() const { return trust_; }
  [[nodiscard]] const Localiser& fixed() const { return fixed_; }
  [[nodiscard]] const LearningLocaliser& particles() const { return particles_; }
  /// It starts once the robot has been found.
  [[nodiscard]] const std::optional<JointFilter>& joint() const { return joint_; }
  /// The joint filter's, for all steps, after finish.
  [[nodiscard]] const std::optional<JointSolution>& solution() const { return solution_; }

  /// Whether the joint filter has predicted better than the other learner, over the run so far.
  [[nodiscard]] bool joint_is_better() const { return joint_ && (options_.learn_map || joint_lead_ > 0); }
  /// Those of the better learner.
  [[nodiscard]] models::RobotModel model() const;
  [[nodiscard]] const Trajectory& smoothed() const;

 private:
  [[nodiscard]] std::size_t members() const { return joint_ ? kMembers : kJoint; }
  [[nodiscard]] LocaliserReport mixture() const;
  /// Gives the log-likelihood of the mixture. The fixed filter counts only if it had the same observations.
  double weigh(bool same_observations);
  void restart_strays();
  /// With one beacon nothing measures the angle round it, so likelihood cannot say whose angle is right. The belief
  /// takes the fixed filter's, as far as that is within three of the joint filter's deviations.
  void follow_fixed_round(Vec2 beacon, bayes::CloudSummary& belief) const;
  /// Adds what no filter can measure. Most of an error that persists may be shared by all landmarks, and then looks
  /// like a shift of the robot. And a delay may lie in the observations' stamps as well as in the commands.
  [[nodiscard]] LocaliserReport with_unseen_error(LocaliserReport report, const models::Control& control) const;

  BankOptions options_;
  LandmarkTrust trust_;
  Localiser fixed_;
  LearningLocaliser particles_;
  std::optional<JointFilter> joint_;
  std::optional<JointSolution> solution_;
  std::array<LocaliserReport, kMembers> reports_;
  Weights weights_{};
  Weights arrears_{};  ///< the log-likelihood that each has lost to the leader while the two have disagreed
  std::optional<Vec2> first_seen_;  ///< the place of the first landmark that was observed
  bool anchored_ = false;           ///< something else has been observed too
  double joint_lead_ = 0;
  Trajectory smoothed_;  ///< the joint filter's, for each step
};

/// The particle filter's form of a model of the joint filter. It has the variance inflation of `other`.
models::RobotModel for_particles(models::RobotModel joint, const models::RobotModel& other);

}  // namespace driftlab::landmarks
