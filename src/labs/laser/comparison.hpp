#pragma once

#include "labs/laser/pass.hpp"

namespace driftlab::laser {

/// A filter that keeps the starting values, beside one that learns; and before them, the passes of batch EM.
class Comparison {
 public:
  enum class Batch { kNone, kRunning, kConverged, kIterationLimit, kStopped };

  /// Throws InputError.
  Comparison(const Setup& setup, Recording recording);
  Comparison(const Comparison&) = delete;
  Comparison& operator=(const Comparison&) = delete;

  void step();
  /// Goes on with the model of the last finished pass.
  void stop_batch();

  [[nodiscard]] const Recording& recording() const { return recording_; }
  [[nodiscard]] const PassOptions& options() const { return options_; }
  [[nodiscard]] Learning learning() const { return learning_; }
  [[nodiscard]] const Pass& fixed() const { return fixed_; }
  /// With learning off it is the fixed one.
  [[nodiscard]] const Pass& learned() const { return learned_ ? *learned_ : fixed_; }
  /// The one whose evidence gave the learned model.
  [[nodiscard]] const ScanLearner& learner() const { return (taught_by_ ? *taught_by_ : learned()).learner(); }
  [[nodiscard]] std::size_t scans_done() const { return fixed_.fixes().size(); }
  [[nodiscard]] bool finished() const { return fixed_.finished(); }

  [[nodiscard]] Batch batch() const { return batch_; }
  /// The starting model, and then one for each finished pass.
  [[nodiscard]] const std::vector<LaserModel>& iterations() const { return iterations_; }
  [[nodiscard]] double pass_fraction() const;

  [[nodiscard]] Pose in_world(const Pose& pose) const { return recording_.map->grid().world_from_map * pose; }
  /// Of a filter's position, if that scan has a reference.
  [[nodiscard]] std::optional<double> error(const Pass& pass, std::size_t scan) const;

 private:
  [[nodiscard]] std::optional<Pose> choose_start(const std::string& text) const;
  [[nodiscard]] PassOptions read_options(const Setup& setup) const;
  [[nodiscard]] Pass new_pass(const LaserModel& model, Learning learning) const;
  void step_batch();
  void end_batch(Batch how);

  Recording recording_;
  std::uint32_t seed_;
  ScanSearch search_;
  PassOptions options_;
  Learning learning_;
  std::size_t most_iterations_;
  Pass fixed_;
  std::optional<Pass> learned_;
  std::optional<Pass> gathering_;
  std::optional<Pass> taught_by_;
  Batch batch_ = Batch::kNone;
  std::vector<LaserModel> iterations_;
};

}  // namespace driftlab::laser
