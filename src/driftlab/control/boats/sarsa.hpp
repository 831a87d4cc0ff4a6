#pragma once

// Tabular SARSA(λ) with the paper's guided exploration (its algorithm 1 and table 1).

#include <optional>

#include "driftlab/core/random.hpp"
#include "driftlab/core/raster.hpp"

namespace driftlab::control {

struct SarsaOptions {
  double alpha = 0.05;
  double gamma = 0.9;
  double lambda = 0.6;
  double epsilon = 0.1;
  bool diagonal = true;  ///< the table starts as a Gaussian ridge along its diagonal, and otherwise flat
  bool guided = true;    ///< an exploring action stays near the best one
};

class Sarsa {
 public:
  /// Of states, from -200 to 200 px, and of actions, from -1 to 1.
  static constexpr int kCount = 51;
  static constexpr int kGuidance = 20;
  static constexpr double kRidgeWidth = 5;
  static constexpr double kGoalReward = 50;
  static constexpr double kBreakReward = -5;

  static int state_of(double pixels) {
    return static_cast<int>(std::lround(std::clamp(pixels, -200.0, 200.0) / 8)) + kCount / 2;
  }
  static double turn_of(int action) { return 0.04 * action - 1; }
  /// The error counts in fortieths, so that losing the target is never better than the worst error.
  static double reward_of(double pixels) {
    return std::abs(pixels) <= 10 ? kGoalReward : -std::min(std::abs(pixels), 200.0) / 40;
  }

  Sarsa(const SarsaOptions& options, std::uint32_t seed);

  /// A column for each state and a row for each action.
  [[nodiscard]] const Image& table() const { return table_; }
  void set_table(Image table) { table_ = std::move(table); }
  /// Of equals, the gentlest.
  [[nodiscard]] int best_action(int state) const;

  /// Takes the reward for the last action, if there was one, and chooses the next.
  int step(double reward, int state);
  /// Ends an episode, and clears the traces. With a reward, nothing follows the last action.
  void finish(std::optional<double> reward);

 private:
  struct Trace {
    int state;
    int action;
    double weight;
  };

  void learn(double target);

  SarsaOptions options_;
  Random random_;
  Image table_;
  std::vector<Trace> traces_;  ///< the last action's is last
};

}  // namespace driftlab::control
