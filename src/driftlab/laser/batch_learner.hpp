#pragma once

#include "driftlab/laser/pass.hpp"

namespace driftlab::laser {

/// EM over a whole log: localise with a fixed model, refit the model, and repeat. It works a scan at a time, so that a
/// caller can show progress or stop.
class BatchLearner {
 public:
  /// `search` has to outlive it. Every pass starts from the same random numbers.
  BatchLearner(const MappedLog& log, const ScanSearch& search, const PassOptions& options, std::size_t most_iterations,
               Random random);

  void advance();
  /// Ends learning early, with the model of the last finished pass.
  void stop();

  [[nodiscard]] bayes::EmState state() const { return em_.state(); }
  [[nodiscard]] const LaserModel& model() const { return em_.model(); }
  /// The starting model, and then one for each finished pass.
  [[nodiscard]] const std::vector<LaserModel>& history() const { return history_; }
  /// How far the present pass has come, from 0 to 1.
  [[nodiscard]] double pass_fraction() const;
  /// The pass whose statistics gave the model, once there is one.
  [[nodiscard]] const std::optional<Pass>& last_pass() const { return last_pass_; }

 private:
  void begin_pass();

  MappedLog log_;
  const ScanSearch* search_;
  PassOptions options_;
  Random random_;
  bayes::ExpectationMaximisation<LaserModel> em_;
  std::vector<LaserModel> history_;
  std::optional<Pass> pass_;
  std::optional<Pass> last_pass_;
};

}  // namespace driftlab::laser
