#pragma once

#include <functional>
#include <optional>
#include <set>

#include "driftlab/landmarks/landmark_filter.hpp"

namespace driftlab::landmarks {

/// A stage beside a filter that may be lost. It runs a second hypothesis, which starts from a search of the whole map
/// and takes over only if it predicts the observations far better. Random particles are never mixed into a healthy
/// cloud, so outliers cannot drag the estimate.
class Relocalisation {
 public:
  explicit Relocalisation(std::size_t landmarks_in_map) : landmarks_in_map_(landmarks_in_map) {}

  /// One step that the filter has taken too.
  struct FilterStep {
    const models::MotionModel& motion;
    const std::vector<models::Observation>& observations;
    std::span<const models::ObservationModel> likelihoods;  ///< of the same
    double log_fit;                                         ///< the filter's log_total_weight
  };

  /// Advances the hypothesis, or starts one from `search`. Gives it once it has won.
  std::optional<LandmarkFilter> step(const FilterStep& step, const std::function<LandmarkFilter()>& search,
                                     Random& random);
  /// The observations fit again.
  void stand_down();

 private:
  struct Hypothesis {
    LandmarkFilter filter;
    double log_odds = 0;
    std::size_t observations = 0;
    std::set<int> landmarks;
  };

  std::size_t landmarks_in_map_;
  std::optional<Hypothesis> hypothesis_;
  std::size_t pause_ = 0;  ///< observations to wait before the next hypothesis
  std::size_t defeats_ = 0;
};

}  // namespace driftlab::landmarks
