#pragma once

#include "filters/scan_learner.hpp"
#include "labs/laser/recording.hpp"

namespace driftlab::laser {

enum class Learning { kOnline, kBatch, kOff };

struct PassOptions {
  ScanLocaliserOptions localiser;
  LaserModel guess;
  std::size_t beams = 60;
  double update_distance = 0.25;
  double update_turn = 0.2;
  double memory = 1000;
  bool keep_clouds = false;
};

/// What a filter believed after an update.
struct Belief {
  ScanReport::State state = ScanReport::State::kTracking;
  double fit = 0;
  std::size_t particles = 0;
  LaserModel model;
  std::vector<scene::Point> cloud;  ///< some of the particles, before the scan weighed them
};

struct Fix {
  Pose pose;               ///< in the map's own frame
  std::size_t belief = 0;  ///< the latest at this scan
};

/// One filter on its way through the scans. It sees the map, the odometry and the ranges, and never the reference.
class Pass {
 public:
  /// With kBatch it gathers evidence for a refit at its end, but keeps its model. What is referred to has to outlive
  /// it.
  Pass(const Recording& recording, const ScanSearch& search, const PassOptions& options, const LaserModel& model,
       Learning learning, Random random);

  void step();
  [[nodiscard]] bool finished() const { return fixes_.size() == sweeps_->size(); }

  [[nodiscard]] const std::vector<Fix>& fixes() const { return fixes_; }
  [[nodiscard]] const std::vector<Belief>& beliefs() const { return beliefs_; }
  [[nodiscard]] const Belief& belief_at(std::size_t scan) const { return beliefs_[fixes_[scan].belief]; }
  [[nodiscard]] const LaserModel& model() const { return model_; }
  [[nodiscard]] const ScanLearner& learner() const { return learner_; }

 private:
  void update(const LaserSweep& sweep, const OdometryMotion& motion);

  const std::vector<LaserSweep>* sweeps_;
  Pose robot_from_laser_;
  PassOptions options_;
  LaserModel model_;
  Learning learning_;
  Random random_;
  ScanLocaliser localiser_;
  ScanLearner learner_;
  Pose odometry_at_update_;
  std::vector<Fix> fixes_;
  std::vector<Belief> beliefs_;
};

}  // namespace driftlab::laser
