#include "driftlab/control/boats/sarsa.hpp"

namespace driftlab::control {

Sarsa::Sarsa(const SarsaOptions& options, std::uint32_t seed)
    : options_(options), random_(seed, 40), table_(kCount, kCount) {
  // The ridge is about as high as its own policy is worth, which is on target two fifths of the time. Far higher, and
  // every action on it would disappoint in turn; as low as a density, and the first reward would bury it.
  const double peak = options.diagonal ? 0.4 * kGoalReward / (1 - options.gamma) : 0;
  for (int action = 0; action < kCount; ++action) {
    for (int state = 0; state < kCount; ++state)
      table_.at(state, action) = static_cast<float>(peak * std::exp(-square((action - state) / kRidgeWidth) / 2));
  }
}

int Sarsa::best_action(int state) const {
  int best = kCount / 2;
  for (int i = 1; i < kCount; ++i) {
    const int action = kCount / 2 + (i % 2 == 0 ? i / 2 : -(i + 1) / 2);
    if (table_.at(state, action) > table_.at(state, best)) best = action;
  }
  return best;
}

void Sarsa::learn(double target) {
  if (traces_.empty()) return;
  const double error = target - table_.at(traces_.back().state, traces_.back().action);
  for (Trace& trace : traces_) {
    table_.at(trace.state, trace.action) += static_cast<float>(options_.alpha * error * trace.weight);
    trace.weight *= options_.gamma * options_.lambda;
  }
  std::erase_if(traces_, [](const Trace& trace) { return trace.weight < 1e-4; });
}

int Sarsa::step(double reward, int state) {
  int action = best_action(state);
  if (random_.uniform() < options_.epsilon) {
    const int reach = options_.guided ? kGuidance : kCount;
    const int low = std::max(action - reach, 0);
    action = low + static_cast<int>(random_.index(std::min(action + reach, kCount - 1) - low + 1));
  }
  learn(reward + options_.gamma * table_.at(state, action));
  traces_.push_back({state, action, 1});
  return action;
}

void Sarsa::finish(std::optional<double> reward) {
  if (reward) learn(*reward);
  traces_.clear();
}

}  // namespace driftlab::control
