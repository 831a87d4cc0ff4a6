#pragma once

#include "driftlab/laser/batch_learner.hpp"
#include "labs/laser/recording.hpp"

namespace driftlab::laser_lab {

/// A filter that keeps the starting values, beside one that learns; and before them, the passes of batch EM.
class Comparison {
 public:
  /// Throws InputError.
  Comparison(const Setup& setup, Recording recording);
  Comparison(const Comparison&) = delete;
  Comparison& operator=(const Comparison&) = delete;

  void step();
  /// Goes on with the model of the last finished pass.
  void stop_batch();

  [[nodiscard]] const Recording& recording() const { return recording_; }
  [[nodiscard]] const laser::PassOptions& options() const { return options_; }
  [[nodiscard]] laser::Learning learning() const { return learning_; }
  [[nodiscard]] const laser::Pass& fixed() const { return fixed_; }
  /// With learning off it is the fixed one.
  [[nodiscard]] const laser::Pass& learned() const { return learned_ ? *learned_ : fixed_; }
  /// The one whose statistics gave the learned model.
  [[nodiscard]] const laser::ScanLearner& learner() const {
    return (batch_ && batch_->last_pass() ? *batch_->last_pass() : learned()).learner();
  }
  [[nodiscard]] std::size_t scans_done() const { return fixed_.fixes().size(); }
  [[nodiscard]] bool finished() const { return fixed_.finished(); }

  [[nodiscard]] const std::optional<laser::BatchLearner>& batch() const { return batch_; }
  /// The starting model, and then one for each finished pass.
  [[nodiscard]] std::vector<laser::LaserModel> iterations() const {
    return batch_ ? batch_->history() : std::vector{options_.guess};
  }
  /// Whether batch learning is still going on. Until it ends the two filters wait.
  [[nodiscard]] bool preparing() const { return batch_ && !learned_; }

  [[nodiscard]] Pose in_world(const Pose& pose) const { return recording_.map->grid().world_from_map * pose; }
  /// Of a filter's position, if that scan has a reference.
  [[nodiscard]] std::optional<double> error(const laser::Pass& pass, std::size_t scan) const;

 private:
  [[nodiscard]] std::optional<Pose> choose_start(const std::string& text) const;
  [[nodiscard]] laser::PassOptions read_options(const Setup& setup) const;
  [[nodiscard]] laser::Pass new_pass(const laser::LaserModel& model, laser::Learning learning) const;

  Recording recording_;
  std::uint32_t seed_;
  laser::ScanSearch search_;
  laser::PassOptions options_;
  laser::Learning learning_;

  laser::Pass fixed_;
  std::optional<laser::Pass> learned_;
  std::optional<laser::BatchLearner> batch_;
};

}  // namespace driftlab::laser_lab
