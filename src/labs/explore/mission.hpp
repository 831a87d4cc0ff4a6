#pragma once

// One vehicle's survey of a site.

#include "driftlab/control/exploration/explorer.hpp"
#include "labs/explore/drifting_pose.hpp"
#include "labs/explore/site.hpp"

namespace driftlab::explore_lab {

/// A map that can be made again from the poses, since each sweep has its own random numbers.
struct Mapping {
  models::EchoMap map;
  models::StartBox box;
  std::size_t sweeps = 0;

  /// The sweep is taken at `pose`, and mapped at `believed`. `tally` is shown each cell that it changes, with -1 before
  /// the update and with 1 after it.
  models::EchoMap::Gain add_sweep(const Site& site, const Pose& pose, const Pose& believed, std::uint32_t seed,
                                  const std::function<void(models::CellIndex, int)>& tally = {});
  /// Those of the next sweep.
  [[nodiscard]] models::RangeBeams::Ranges ranges(const Site& site, const Pose& pose, std::uint32_t seed) const;
};

class Mission {
 public:
  static constexpr double kSweepEvery = 0.25;  ///< s

  struct Moment {
    Pose pose;
    double load = 0;
    double entropy = 0;
    models::EchoMap::Gain gain;
    double resolved = 0;
    std::size_t collisions = 0;
    Pose believed;
  };
  enum class End : std::uint8_t { kNotYet, kNothingLeft, kStalled, kTimeLimit };

  /// With no strategy, the user drives. The site has to outlive it.
  Mission(const Site& site, const Setup& setup, std::optional<control::Strategy> strategy);

  /// On to the next sweep.
  void step();
  /// From -1 to 1: x turns to starboard, and y drives ahead.
  void steer(Vec2 stick) { stick_ = stick; }

  [[nodiscard]] std::optional<control::Strategy> strategy() const { return strategy_; }
  [[nodiscard]] End end() const { return end_; }
  /// One for each sweep.
  [[nodiscard]] const std::vector<Moment>& moments() const { return moments_; }
  [[nodiscard]] double time() const { return static_cast<double>(moments_.size() - 1) * kSweepEvery; }
  [[nodiscard]] double distance() const { return distance_; }
  [[nodiscard]] std::optional<double> time_to(double resolved) const;
  /// Of the first so many together.
  [[nodiscard]] models::EchoMap::Gain gain_of(std::size_t sweeps) const;
  [[nodiscard]] const Mapping& mapping() const { return mapping_; }
  /// As it was after that many sweeps. Going back takes a moment.
  [[nodiscard]] const Mapping& mapping_after(std::size_t sweeps) const;
  /// The one in force at a sweep, if the run is watched and planned.
  [[nodiscard]] const control::Plan* plan_at(std::size_t sweep) const;

 private:
  void replan();
  [[nodiscard]] models::Thrusts wanted_thrusts(double since_plan) const;
  void listen(double load);
  [[nodiscard]] models::PlanarMotion believed() const { return drifting_ ? drifting_->believed(motion_) : motion_; }

  const Site* site_;
  std::uint32_t seed_;
  bool watched_;
  double time_limit_;
  control::SurveyOptions options_;
  std::optional<control::Strategy> strategy_;
  std::optional<control::Explorer> explorer_;
  Mapping mapping_;
  mutable std::optional<Mapping> replayed_;
  control::Looks looks_;
  models::PlanarMotion motion_;
  control::SplinePath path_;
  std::optional<DriftingPose> drifting_;
  bool corrects_pose_;
  Vec2 stick_;
  std::vector<Moment> moments_;
  std::vector<control::Plan> plans_;
  std::ptrdiff_t resolved_ = 0;
  std::size_t collisions_ = 0;
  double touched_at_ = -HUGE_VAL;
  double distance_ = 0;
  std::pair<double, double> last_progress_{0, HUGE_VAL};  ///< a time, and the entropy then
  End end_ = End::kNotYet;
};

control::SurveyOptions survey_options(const Parameters& parameters);
const char* name_of(std::optional<control::Strategy> strategy);

}  // namespace driftlab::explore_lab
