#include "driftlab/landmarks/joint/refinement.hpp"

namespace driftlab::landmarks {
namespace {

/// The passes end when one moves the path by less than this share of its extent.
constexpr double kSettled = 1e-4;

double rms_distance(const Trajectory& a, const Trajectory& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += square((a[i].pose.position - b[i].pose.position).norm());
  return std::sqrt(sum / static_cast<double>(a.size()));
}

double extent(const Trajectory& path) {
  Box box;
  for (const TimedPose& sample : path) box.include(sample.pose.position);
  return box.size().norm();
}

}  // namespace

Refinement::Refinement(JointOptions options, const std::optional<bayes::CloudSummary>& start,
                       const models::Odometry& odometry, const std::vector<models::Step>& steps, JointSolution first)
    : options_(std::move(options)),
      start_(start),
      odometry_(&odometry),
      steps_(with_names(steps, first, options_.landmarks)),
      solution_(std::make_unique<JointSolution>(std::move(first))) {
  if (options_.learning == JointOptions::Learning::kOnline) options_.learning = JointOptions::Learning::kHeld;
  Calibration& deviations = options_.deviations.emplace(solution_->prior_deviations);
  const Calibration guess = calibration_of(options_.guess);
  const Calibration found = calibration_of(solution_->model);
  for (std::size_t term = 0; term < kTerms; ++term) {
    if (solution_->as_guessed[term] <= 0.5) continue;
    deviations[term] = 0;
    held_variances_[term] = solution_->covariance[term][term] + square(found[term] - guess[term]);
  }
  start_pass();
}

void Refinement::start_pass() {
  const double variance = square(extent(solution_->path)) + 1;
  const bayes::CloudSummary anywhere{
      .mean = solution_->path.front().pose, .covariance = {variance, 0, variance}, .heading_variance = 1};
  pass_.emplace(options_, start_.value_or(anywhere), *solution_);
  next_step_ = 0;
}

double Refinement::fraction() const {
  return (static_cast<double>(passes_) + static_cast<double>(next_step_) / static_cast<double>(steps_.size())) /
         kMostPasses;
}

void Refinement::advance() {
  if (!pass_) return;
  if (next_step_ < steps_.size()) {
    pass_->step(*odometry_, steps_[next_step_++]);
    return;
  }
  pass_->finish();
  JointSolution next = pass_->solution();
  pass_.reset();
  const double change = rms_distance(next.path, solution_->path);
  if (!std::isfinite(change)) return;
  next.associations = std::move(solution_->associations);
  next.prior_deviations = solution_->prior_deviations;
  for (std::size_t term = 0; term < kTerms; ++term) next.covariance[term][term] += held_variances_[term];
  *solution_ = std::move(next);
  converged_ = change < kSettled * extent(solution_->path);
  if (++passes_ < kMostPasses && !converged_) start_pass();
}

}  // namespace driftlab::landmarks
