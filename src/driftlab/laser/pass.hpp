#pragma once

#include "driftlab/bayes/expectation_maximisation.hpp"
#include "driftlab/laser/scan_learner.hpp"

namespace driftlab::laser {

enum class Learning { kOnline, kBatch, kOff };

/// What a pass reads. The map and the sweeps have to outlive it.
struct MappedLog {
  const models::RangeMap* map = nullptr;
  const std::vector<models::LaserSweep>* sweeps = nullptr;
  Pose robot_from_laser;
};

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
struct PassUpdate {
  ScanReport::State state = ScanReport::State::kTracking;
  double fit = 0;
  std::size_t particles = 0;
  LaserModel model;
  std::vector<std::array<float, 2>> cloud;  ///< some of the particles, before the scan weighed them
};

struct Fix {
  Pose pose;               ///< in the map's own frame
  std::size_t belief = 0;  ///< the latest at this scan
  Covariance2 covariance;  ///< in the same frame
  double heading_variance = 0;
};

/// One filter on its way through the scans. It sees the map, the odometry and the ranges, and never the reference.
class Pass {
 public:
  /// With kBatch it gathers sufficient statistics for a refit at its end, but keeps its model. What is referred to has
  /// to outlive it.
  Pass(const MappedLog& log, const ScanSearch& search, const PassOptions& options, const LaserModel& model,
       Learning learning, Random random);

  void step();
  [[nodiscard]] bool finished() const { return fixes_.size() == sweeps_->size(); }

  [[nodiscard]] const std::vector<Fix>& fixes() const { return fixes_; }
  [[nodiscard]] const std::vector<PassUpdate>& beliefs() const { return beliefs_; }
  [[nodiscard]] const PassUpdate& belief_at(std::size_t scan) const { return beliefs_[fixes_[scan].belief]; }
  [[nodiscard]] const LaserModel& model() const { return em_.model(); }
  [[nodiscard]] const ScanLearner& learner() const { return learner_; }

 private:
  /// An iteration of online EM. The learner has made the E-step.
  void refit();
  void update(const models::LaserSweep& sweep, const models::OdometryMotion& motion);
  /// The estimate, carried on by the odometry since the last update.
  [[nodiscard]] Fix fix_at(const Pose& odometry) const;

  double cell_;
  const std::vector<models::LaserSweep>* sweeps_;
  Pose robot_from_laser_;
  PassOptions options_;
  bayes::ExpectationMaximisation<LaserModel> em_;
  Learning learning_;
  Random random_;
  ScanLocaliser localiser_;
  ScanLearner learner_;
  Pose odometry_at_update_;
  std::vector<Fix> fixes_;
  std::vector<PassUpdate> beliefs_;
};

}  // namespace driftlab::laser
