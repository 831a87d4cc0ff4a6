#include "driftlab/laser/batch_learner.hpp"

#include <functional>

namespace driftlab::laser {
namespace {

/// Each pass draws its own paths, so the values never stop changing: by a little on a long log, and on a short one by
/// about their standard errors. A change that the log cannot tell from none is no progress.
bool levelled_off(const ScanLearner& learner, const LaserModel& before, const LaserModel& after) {
  const auto close = [](double a, double b) { return std::abs(std::log(a / b)) < 0.1 || std::abs(a - b) < 1e-4; };
  const models::OdometryAlphas& a = before.alphas;
  const models::OdometryAlphas& b = after.alphas;
  const bool each_close =
      close(a.turn_from_turn, b.turn_from_turn) && close(a.turn_from_distance, b.turn_from_distance) &&
      close(a.distance_from_distance, b.distance_from_distance) && close(a.distance_from_turn, b.distance_from_turn);
  return (each_close || learner.divergence(a, b) < 2) &&
         close(before.mixture.hit_deviation, after.mixture.hit_deviation);
}

}  // namespace

BatchLearner::BatchLearner(const MappedLog& log, const ScanSearch& search, const PassOptions& options,
                           std::size_t most_iterations, Random random)
    : log_(log),
      search_(&search),
      options_(options),
      random_(random),
      em_(options.guess, most_iterations),
      history_{options.guess} {
  // AMCL's weights are too blunt to learn with.
  options_.localiser.filter.weighting = ScanFilterOptions::Weighting::kStaged;
  options_.keep_clouds = false;
  begin_pass();
}

void BatchLearner::begin_pass() {
  pass_.reset();
  if (em_.running()) pass_.emplace(log_, *search_, options_, model(), Learning::kBatch, random_);
}

void BatchLearner::advance() {
  if (!pass_) return;
  pass_->step();
  if (!pass_->finished()) return;
  em_.iterate(
      [&](const LaserModel& /*model*/) -> const ScanLearner& { return pass_->learner(); },
      std::mem_fn(&ScanLearner::maximise),
      [&](const LaserModel& before, const LaserModel& after) { return levelled_off(pass_->learner(), before, after); });
  history_.push_back(model());
  last_pass_ = std::move(pass_);
  begin_pass();
}

void BatchLearner::stop() {
  em_.stop();
  pass_.reset();
}

double BatchLearner::pass_fraction() const {
  return pass_ ? static_cast<double>(pass_->fixes().size()) / static_cast<double>(log_.sweeps->size()) : 0;
}

}  // namespace driftlab::laser
