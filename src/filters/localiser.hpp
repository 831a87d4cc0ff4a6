#pragma once

#include <optional>
#include <set>
#include <vector>

#include "filters/particle_filter.hpp"
#include "models/robot_model.hpp"

namespace driftlab {

struct LocaliserOptions {
  std::size_t particles = 500;
  std::optional<Pose> start;             ///< none: search the whole map
  double start_deviation = 0.1;          ///< m
  double start_heading_deviation = 0.1;  ///< rad
  bool recover = true;
  /// Take a step again with wider noise if it leaves no particle where the sightings put the robot. A learner needs
  /// this: the smoother can only choose among the particles, so without it too little noise would confirm itself.
  bool stretch = false;
  Box map;                    ///< holds the landmarks
  std::size_t landmarks = 0;  ///< how many there are
};

struct LocaliserReport {
  CloudSummary belief;
  double stretch = 1;         ///< the factor on the motion's deviations with which the step was taken
  double log_likelihood = 0;  ///< of this step's sightings, given all earlier ones
  bool searching = false;     ///< the pose is not yet narrowed down to one place
  bool doubtful = false;      ///< recent sightings have not fitted
  bool relocated = false;     ///< the cloud was given up for a better one in this step
};

/// A particle filter that can start with no idea where it is, and notices when it is lost.
///
/// Both rest on a search: a large cloud drawn from the poses that explain one sighting, which later sightings narrow
/// down. When sightings stop fitting, a search runs as a rival beside the filter, and takes over only if it predicts
/// them far better. Random particles are never mixed into a healthy cloud, so outliers cannot drag the estimate.
class Localiser {
 public:
  Localiser(const LocaliserOptions& options, Random random);

  LocaliserReport step(const MotionModel& motion, const SensorParameters& sensor,
                       const std::vector<Sighting>& sightings);

  [[nodiscard]] const ParticleFilter& filter() const { return filter_; }

 private:
  struct Rival {
    ParticleFilter filter;
    double log_odds = 0;
    std::size_t sightings = 0;
    std::set<int> landmarks;
  };

  [[nodiscard]] ParticleFilter first_cloud();
  [[nodiscard]] ParticleFilter search(const std::vector<SightingModel>& sightings);
  /// Steps the filter, and returns the stretch that it took.
  double advance(const MotionModel& motion, const std::vector<SightingModel>& sightings);
  [[nodiscard]] bool narrowed_down() const;
  void judge_fit(const std::vector<SightingModel>& sightings, double log_fit);
  /// Advances the rival, or starts one. True if it has won.
  bool contest(const MotionModel& motion, const std::vector<SightingModel>& models,
               const std::vector<Sighting>& sightings);

  LocaliserOptions options_;
  Random random_;
  ParticleFilter filter_;
  ParticleCloud before_;  ///< the cloud before this step, kept for stretching
  std::optional<Rival> rival_;
  bool blind_;  ///< no start pose, and nothing sighted yet
  bool searching_;
  double reach_;  ///< m: the size of the world, as far as it is known
  double searched_distance_ = 0;
  double misfit_ = 0;
  double stretch_rate_ = 0.5;  ///< lately; it starts high, as the first model is the least trusted
  std::size_t rest_ = 0;       ///< sightings to wait before the next rival
  std::size_t defeats_ = 0;
};

}  // namespace driftlab
