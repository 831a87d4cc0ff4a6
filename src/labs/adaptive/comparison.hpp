#pragma once

#include <array>
#include <optional>
#include <vector>

#include "driftlab/landmarks/batch_calibration.hpp"
#include "labs/adaptive/recording.hpp"

namespace driftlab::adaptive_lab {

enum class Learning { kOff, kOnline, kBatch };

struct ComparisonOptions {
  landmarks::BankOptions bank;  ///< for online learning
  Learning learning = Learning::kOnline;
  std::size_t most_iterations = 1;
  landmarks::JointOptions ekf;
  std::uint32_t seed = 1;
  bool watched = false;
};

/// The filters get the same data and the same random numbers. Particles cannot learn a map, so then the static filter
/// is the EKF.
enum Contender : std::size_t { kAdaptive, kStatic, kEkf, kOracle, kContenders };

/// What one filter made of one step.
struct Snapshot {
  landmarks::LocaliserReport report;
  std::optional<double> error;  ///< m from the truth, where that is known
  /// How far the predicted pose missed the observations, as a distance: a measure that needs no truth.
  std::optional<double> innovation;
  std::optional<double> distance;       ///< the mean of those of the observed landmarks
  std::vector<scene::Point> particles;  ///< a sample, if the run is watched
};

/// One step of the whole comparison.
struct Moment {
  double time = 0;
  models::Control control;
  models::RobotModel model;  ///< the adaptive filter's, after the step
  landmarks::ModelBank::Weights weights{};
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
  [[nodiscard]] bool preparing() const { return !bank_; }
  /// A map that has been learned online is refined after the last step. Null unless that is under way.
  [[nodiscard]] const landmarks::Refinement* refining() const {
    return refinement_ && refinement_->running() ? &*refinement_ : nullptr;
  }
  /// Goes on with the model as it stands.
  void stop_learning();

  /// A step of batch learning, of filtering or of refining.
  void advance();
  [[nodiscard]] bool finished() const { return filtered_all() && refining() == nullptr; }

  [[nodiscard]] const Recording& recording() const { return *recording_; }
  [[nodiscard]] const models::RobotModel& guess() const { return options_.bank.learner.maximisation.guess; }
  [[nodiscard]] Learning learning() const { return options_.learning; }
  [[nodiscard]] bool learns_map() const { return options_.bank.learn_map; }
  /// Whether the adaptive estimate weighs several filters.
  [[nodiscard]] bool weighs() const { return options_.bank.joint && !learns_map(); }
  [[nodiscard]] std::size_t contenders() const { return oracle_ ? kContenders : learns_map() ? kEkf : kOracle; }
  [[nodiscard]] const std::vector<Moment>& moments() const { return moments_; }
  [[nodiscard]] const std::optional<landmarks::BatchCalibration>& batch() const { return batch_; }
  [[nodiscard]] models::RobotModel model() const;
  [[nodiscard]] const Trajectory& smoothed() const;
  /// The best estimate of the whole run by the joint filter. Null until there is one.
  [[nodiscard]] const landmarks::JointSolution* solution() const;
  /// As far as they are known by now.
  [[nodiscard]] landmarks::LandmarkMap learned_landmarks() const;
  /// Of the latest step only.
  [[nodiscard]] std::vector<scene::Point> particles(Contender contender, std::size_t most) const;
  [[nodiscard]] std::vector<bayes::Path> latest_paths() const {
    return bank_ && !learns_map() ? bank_->particles().paths() : std::vector<bayes::Path>();
  }

 private:
  [[nodiscard]] bool filtered_all() const { return !moments_.empty() && moments_.back().time >= recording_->duration; }
  [[nodiscard]] bool refined_is_best() const;
  void step();
  landmarks::LocaliserReport step_ekf(const models::Step& step);
  void reckon(Moment& moment) const;
  void finish();
  [[nodiscard]] Snapshot snapshot(Contender contender, const landmarks::LocaliserReport& report,
                                  const models::RobotModel& model, const models::Step& step) const;

  const Recording* recording_;
  ComparisonOptions options_;
  Random filter_random_;
  std::size_t kept_particles_;
  std::optional<landmarks::BatchCalibration> batch_;
  std::optional<landmarks::ModelBank> bank_;
  std::optional<landmarks::Refinement> refinement_;
  std::optional<landmarks::JointFilter> ekf_;
  std::optional<landmarks::Localiser> oracle_;
  std::array<landmarks::LandmarkMap, 2> maps_;  ///< of the adaptive and the static filter, before the present step
  std::vector<Moment> moments_;
  Trajectory refined_;  ///< a pose for each step
};

}  // namespace driftlab::adaptive_lab
