#pragma once

#include <deque>

#include "driftlab/laser/amcl/amcl_trial.hpp"

namespace driftlab::laser {

/// Chooses AMCL's parameters by how a model of it does on a log. It searches on the first part of the log, one
/// parameter at a time. The rest is held out, and decides between what it found, a more cautious form of that, and the
/// defaults.
class AmclTuner {
 public:
  struct Options {
    AmclParameters robot;      ///< the defaults, with what is simply known: the kind of drive and the laser's range
    bool learn_alphas = true;  ///< not from odometry that is a simulator's truth
    bool try_beam_model = false;
  };

  AmclTuner(AmclLog log, const Options& options, Random random);
  AmclTuner(const AmclTuner&) = delete;
  AmclTuner& operator=(const AmclTuner&) = delete;

  void step();
  [[nodiscard]] bool finished() const { return !trial_; }
  [[nodiscard]] double fraction() const;

  /// Whether the robot moved enough to tune anything. If not, the trials below do not exist.
  [[nodiscard]] bool has_result() const { return finished() && !finalists_.empty(); }
  /// On the whole log.
  [[nodiscard]] const AmclTrial& with_defaults() const { return finalists_.front(); }
  [[nodiscard]] const AmclTrial& chosen() const { return finalists_[chosen_]; }
  [[nodiscard]] bool improved() const { return chosen_ > 0; }
  /// The first scan that the search has not seen.
  [[nodiscard]] std::size_t held_out() const { return held_out_; }
  [[nodiscard]] std::size_t updates() const { return updates_.size(); }

  /// The alphas under which the odometry's errors against the path are most likely. None where the log has too little
  /// of the motion that an alpha multiplies. The export keeps the default there.
  [[nodiscard]] const std::array<std::optional<double>, 5>& fitted_alphas() const { return fitted_alphas_; }

 private:
  using Edit = std::function<void(AmclParameters&)>;

  void fit_alphas();
  [[nodiscard]] Edit scale_alphas(double factor) const;
  void plan_search();
  void begin_next();
  void end_trial(AmclTrial trial);

  AmclLog log_;
  AmclMap map_;
  Options options_;
  Random random_;
  std::vector<std::size_t> updates_;  ///< the scans at which AMCL's defaults update
  std::size_t held_out_ = 0;
  std::vector<Stretch> tuning_;
  std::array<std::optional<double>, 5> fitted_alphas_;

  std::deque<Edit> edits_;
  std::size_t planned_ = 0;
  AmclParameters best_;
  double best_loss_ = HUGE_VAL;
  std::deque<AmclParameters> final_round_;
  std::optional<AmclTrial> trial_;
  bool searching_ = true;
  std::vector<AmclTrial> finalists_;
  std::size_t chosen_ = 0;
};

}  // namespace driftlab::laser
