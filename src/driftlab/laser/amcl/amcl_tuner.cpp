#include "driftlab/laser/amcl/amcl_tuner.hpp"

#include <utility>

#include "driftlab/bayes/variance_fit.hpp"

namespace driftlab::laser {
namespace {

constexpr std::size_t kLeastUpdates = 12;
/// The search sees about so many, in three stretches. A log with fewer is run several times.
constexpr std::size_t kTuningUpdates = 300;
/// m. An error in heading counts as what it does to a point this far away.
constexpr double kLever = 1;
/// A cloud that shrinks to a point cannot follow the first wheel that slips.
constexpr double kLeastAlpha = 0.005;

/// To two digits, so that the file has just what was tried.
double two_digits(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

std::vector<Stretch> repeated(Stretch stretch, std::size_t updates) {
  std::vector<Stretch> copies(std::clamp<std::size_t>(kTuningUpdates / updates, 1, 5), stretch);
  return copies;
}

}  // namespace

AmclTuner::AmclTuner(AmclLog log, const Options& options, Random random)
    : log_(std::move(log)), map_(*log_.grid), options_(options), random_(random), best_(options.robot) {
  for (std::size_t scan = 0; scan < log_.path.size(); ++scan) {
    if (log_.path[scan] && (updates_.empty() || best_.due(log_.odometry[updates_.back()], log_.odometry[scan])))
      updates_.push_back(scan);
  }
  if (updates_.size() < kLeastUpdates) return;
  const std::size_t seen = 3 * updates_.size() / 5;
  held_out_ = updates_[seen];
  if (seen <= kTuningUpdates) tuning_ = repeated({updates_[0], held_out_}, seen);
  for (std::size_t part = 0; seen > kTuningUpdates && part < 3; ++part)
    tuning_.push_back({updates_[part * seen / 3], updates_[part * seen / 3 + kTuningUpdates / 3]});
  if (options.learn_alphas) fit_alphas();
  plan_search();
  begin_next();
}

void AmclTuner::fit_alphas() {
  constexpr int kEnoughSteps = 15;
  constexpr double kEnoughSeconds = 15;
  // With unit alphas a step's variances are the features, whichever the motion model.
  const auto features = [&](const Pose& from, const Pose& to, std::size_t alpha) {
    AmclParameters unit = options_.robot;
    unit.alphas = {};
    unit.alphas.at(alpha) = 1;
    const models::WheelStep step = unit.step(from, to);
    return alpha < 2 ? step.deviation.squared_turns() : square(step.deviation.distance);
  };
  std::array<std::vector<bayes::VarianceSample>, 3> samples;
  int drives = 0;
  int turns = 0;
  for (std::size_t i = 1; updates_[i] < held_out_; ++i) {
    const auto first = log_.path.begin() + static_cast<std::ptrdiff_t>(updates_[i - 1]);
    const auto last = log_.path.begin() + static_cast<std::ptrdiff_t>(updates_[i]);
    if (!std::all_of(first, last, [](const auto& pose) { return pose.has_value(); })) continue;
    const Pose& from = log_.odometry[updates_[i - 1]];
    const Pose& to = log_.odometry[updates_[i]];
    const models::WheelStep step = options_.robot.step(from, to);
    const auto [along, across, heading] = step.error(first->value(), last->value());
    samples[0].push_back({square(heading), {features(from, to, 0), features(from, to, 1), 0}});
    samples[1].push_back({square(along), {features(from, to, 2), features(from, to, 3), 0}});
    samples[2].push_back({square(across), {square(step.motion.distance), square(to.heading - from.heading), 0}});
    drives += step.motion.distance > 0.1 ? 1 : 0;
    turns += std::abs(to.heading - from.heading) > 0.1 ? 1 : 0;
  }
  if (std::abs(log_.sweeps->back().time - log_.sweeps->front().time) < kEnoughSeconds) return;
  const auto fit = [&](std::size_t part) {
    return bayes::fit_variance(samples.at(part), {0.02, 0.02, 0}, {0.02, 0.02, 0});
  };
  if (turns >= kEnoughSteps) {
    fitted_alphas_[0] = fit(0)[0];
    fitted_alphas_[3] = fit(1)[1];
  }
  if (drives < kEnoughSteps) return;
  fitted_alphas_[1] = fit(0)[1];
  fitted_alphas_[2] = fit(1)[0];
  if (options_.robot.omnidirectional) fitted_alphas_[4] = fit(2)[0];
}

AmclTuner::Edit AmclTuner::scale_alphas(double factor) const {
  return [this, factor](AmclParameters& p) {
    for (std::size_t i = 0; i < p.alphas.size(); ++i) {
      if (fitted_alphas_.at(i)) p.alphas.at(i) = two_digits(std::clamp(factor * p.alphas.at(i), kLeastAlpha, 5.0));
    }
  };
}

void AmclTuner::plan_search() {
  using Laser = AmclParameters::LaserModel;
  using P = AmclParameters&;
  for (std::size_t i = 0; i < fitted_alphas_.size(); ++i)
    best_.alphas.at(i) = fitted_alphas_.at(i).value_or(best_.alphas.at(i));
  scale_alphas(2)(best_);
  best_.laser_model = Laser::kLikelihoodFieldProb;
  // The beam model would step by zero through a scan with fewer beams than it is asked for.
  const std::size_t beams = std::max<std::size_t>(log_.sweeps->front().ranges.size(), 2);
  best_.max_beams = std::min(best_.max_beams, beams);
  edits_ = {[](P) {},
            [](P p) { p.sigma_hit = 0.1; },
            scale_alphas(3),
            scale_alphas(0.5),
            [](P p) { p.laser_model = Laser::kLikelihoodField, p.z_hit = 0.95, p.z_rand = 0.05; },
            [](P p) { p.update_min_d = p.update_min_a = 0.1; },
            [](P p) { p.sigma_hit = p.sigma_hit > 0.15 ? 0.3 : 0.06; },
            [](P p) { p.z_rand = p.z_hit > 0.9 ? 0.5 : 0.05, p.z_hit = 1 - p.z_rand; },
            [beams](P p) { p.max_beams = std::min<std::size_t>(100, beams); },
            scale_alphas(3),
            [](P p) { p.min_particles = 1000, p.max_particles = 4000; }};
  if (options_.try_beam_model)
    edits_.emplace_back([](P p) { p.laser_model = Laser::kBeam, p.z_hit = 0.85, p.z_rand = 0.05, p.sigma_hit = 0.1; });
  planned_ = edits_.size();
}

void AmclTuner::begin_next() {
  for (; !edits_.empty(); edits_.pop_front()) {
    AmclParameters tried = best_;
    edits_.front()(tried);
    if (tried == best_ && best_loss_ < HUGE_VAL) continue;
    edits_.pop_front();
    trial_.emplace(log_, map_, tried, tuning_, random_);
    return;
  }
  if (std::exchange(searching_, false)) {
    AmclParameters cautious = best_;
    scale_alphas(2.5)(cautious);
    cautious.sigma_hit = std::max(cautious.sigma_hit, 0.1);
    final_round_ = {AmclParameters{}, cautious};
    // Left at its default, it would take the laser's "no return" for a wall, which no user would put up with.
    final_round_[0].laser_max_range = options_.robot.laser_max_range;
    if (cautious != best_) final_round_.push_back(best_);
  }
  trial_.reset();
  if (final_round_.empty()) return;
  trial_.emplace(log_, map_, final_round_.front(), repeated({updates_[0], log_.path.size()}, updates_.size()), random_);
  final_round_.pop_front();
}

void AmclTuner::end_trial(AmclTrial trial) {
  if (searching_) {
    // Twice the work has to cut the error by 7%, and any change has to beat chance.
    const double loss = trial.rmse(0, kLever) * std::pow(trial.cost(), 0.1);
    if (loss > 0.96 * best_loss_) return;
    best_ = trial.parameters();
    best_loss_ = loss;
    return;
  }
  // Each finalist is bolder than the one before, and has to be clearly better: where it was not tuned, and in all.
  const AmclTrial& last = finalists_.emplace_back(std::move(trial));
  if (last.rmse(held_out_, kLever) < 0.92 * chosen().rmse(held_out_, kLever) && last.rmse() < chosen().rmse() &&
      last.rmse(held_out_) < chosen().rmse(held_out_))
    chosen_ = finalists_.size() - 1;
}

void AmclTuner::step() {
  if (!trial_) return;
  trial_->step();
  if (!trial_->finished()) return;
  end_trial(std::move(*trial_));
  begin_next();
}

double AmclTuner::fraction() const {
  if (finished()) return 1;
  return static_cast<double>(planned_ - edits_.size() + 2 * finalists_.size()) / static_cast<double>(planned_ + 6);
}

}  // namespace driftlab::laser
