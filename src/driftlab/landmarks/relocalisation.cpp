#include "driftlab/landmarks/relocalisation.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

/// A hypothesis has to overcome these odds against the robot having been lost ...
constexpr double kLostLogOdds = -12;
/// ... on this many different landmarks, so that one misread marker cannot move the robot ...
constexpr std::size_t kWitnesses = 3;
/// ... within this many observations.
constexpr std::size_t kTrialObservations = 40;

}  // namespace

void Relocalisation::stand_down() {
  hypothesis_.reset();
  pause_ = defeats_ = 0;
}

std::optional<LandmarkFilter> Relocalisation::step(const FilterStep& step,
                                                   const std::function<LandmarkFilter()>& search, Random& random) {
  const bool fresh = !hypothesis_;
  if (fresh) {
    pause_ -= std::min(pause_, step.observations.size());
    if (pause_ > 0 || step.observations.empty()) return std::nullopt;
    hypothesis_ = Hypothesis{search(), kLostLogOdds, 0, {}};
  }
  Hypothesis& other = *hypothesis_;
  other.log_odds +=
      other.filter.step(fresh ? models::MotionModel() : step.motion, step.likelihoods, random).log_total_weight -
      step.log_fit;
  other.observations += step.observations.size();
  for (const models::Observation& observation : step.observations) other.landmarks.insert(observation.landmark);

  std::optional<LandmarkFilter> winner;
  const bool ahead = other.log_odds > 0;
  if (ahead && other.landmarks.size() >= std::min(kWitnesses, landmarks_in_map_)) {
    winner = std::move(other.filter);
    hypothesis_.reset();
  } else if (!ahead && other.observations >= kTrialObservations) {
    // The fault is in the model and not in the pose. Searches are costly, so try ever more rarely.
    pause_ = kTrialObservations * std::min<std::size_t>(defeats_++, 8);
    hypothesis_.reset();
  }
  return winner;
}

}  // namespace driftlab::landmarks
