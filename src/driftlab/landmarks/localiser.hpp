#pragma once

#include <map>
#include <optional>
#include <vector>

#include "driftlab/bayes/loss_detector.hpp"
#include "driftlab/landmarks/noise_inflation.hpp"
#include "driftlab/landmarks/relocalisation.hpp"
#include "driftlab/models/motion/robot_model.hpp"

namespace driftlab::landmarks {

struct LocaliserOptions {
  std::size_t particles = 500;
  std::optional<Pose> start;             ///< none: search the whole map
  double start_deviation = 0.1;          ///< m
  double start_heading_deviation = 0.1;  ///< rad
  bool recover = true;
  bool stretch = false;           ///< noise inflation, as in noise_inflation.hpp
  Box map;                        ///< holds the landmarks
  std::size_t landmarks = 0;      ///< how many there are
  std::map<int, Vec2> positions;  ///< of the landmarks by id, among which unnamed observations are matched
};

struct LocaliserReport {
  bayes::CloudSummary belief;
  double stretch = 1;         ///< noise inflation: the factor on the motion's deviations with which the step was taken
  double log_likelihood = 0;  ///< of this step's observations, given all earlier ones
  bool searching = false;     ///< the pose is not yet narrowed down to one place
  bool doubtful = false;      ///< recent observations have not fitted
  bool relocated = false;     ///< the cloud was given up for a better one in this step
};

/// The landmark filter with its safeguards: noise inflation, a loss detector and relocalisation.
///
/// With no start, or when it is lost, it searches: it draws a large cloud from the poses that explain one observation,
/// and later observations narrow that down.
class Localiser {
 public:
  Localiser(const LocaliserOptions& options, Random random);

  LocaliserReport step(const models::MotionModel& motion, const models::SensorParameters& sensor,
                       const std::vector<models::Observation>& observations);

  /// Starts afresh from what another filter believes.
  void restart(const bayes::CloudSummary& belief);

  [[nodiscard]] const LandmarkFilter& filter() const { return filter_; }
  /// The observations that the latest step used. An unnamed one has the id of the landmark that fits it best.
  [[nodiscard]] const std::vector<models::Observation>& used() const { return used_; }

 private:
  [[nodiscard]] LandmarkFilter first_cloud();
  [[nodiscard]] LandmarkFilter search(const std::vector<models::ObservationModel>& observations);

  [[nodiscard]] bool narrowed_down() const;
  /// Fills used_, and gives their likelihoods.
  std::vector<models::ObservationModel> take(const std::vector<models::Observation>& observations,
                                             const models::SensorParameters& sensor, const models::MotionModel& motion);

  LocaliserOptions options_;
  Random random_;
  LandmarkFilter filter_;
  NoiseInflation inflation_;
  bayes::LossDetector loss_;
  Relocalisation relocalisation_;
  bool blind_;  ///< no start pose, and nothing observed yet
  bool searching_;
  double reach_;  ///< m: the size of the world, as far as it is known
  double searched_distance_ = 0;
  std::vector<models::Observation> used_;
};

}  // namespace driftlab::landmarks
