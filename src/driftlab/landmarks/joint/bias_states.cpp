#include "driftlab/landmarks/joint/bias_states.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

constexpr std::size_t kMostBiases = 40;
/// A bias fades by 1/e in this time, or as the view changes by a radian.
constexpr double kSecondsToFade = 100;

}  // namespace

std::optional<BiasStates::Bias> BiasStates::peek(int landmark, std::size_t measurement, NoiseSource source,
                                                 double distance, const Viewpoint& from) const {
  const Key key{landmark, measurement, source};
  const auto slot = std::find_if(slots_.begin(), slots_.end(), [&](const Slot& each) { return each.key == key; });
  if (slot == slots_.end()) return std::nullopt;
  const Pose moved = slot->from.odometry.inverse() * from.odometry;
  const double change = distance > 0 ? moved.position.norm() / distance + std::abs(moved.heading.radians()) : 0;
  return Bias{slot->state, std::exp(-change - (from.time - slot->from.time) / kSecondsToFade)};
}

BiasStates::Bias BiasStates::find(int landmark, std::size_t measurement, NoiseSource source, double distance,
                                  const Viewpoint& from, bayes::KalmanSmoother& filter) {
  const std::optional<Bias> known = peek(landmark, measurement, source, distance, from);
  if (!known && slots_.size() < kMostBiases) slots_.push_back({{}, filter.add_state(0), {-HUGE_VAL, {}}});
  // A landmark with no state takes the one that has been unused the longest.
  Slot& slot = *std::min_element(slots_.begin(), slots_.end(), [&](const Slot& a, const Slot& b) {
    return known ? a.state == known->state : a.from.time < b.from.time;
  });
  slot.key = {landmark, measurement, source};
  slot.from = from;
  return known.value_or(Bias{slot.state, 0});
}

}  // namespace driftlab::landmarks
