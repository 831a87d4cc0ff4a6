#include "filters/batch_learner.hpp"

#include <algorithm>

namespace driftlab {
namespace {

LearnerOptions without_forgetting(LearnerOptions options) {
  options.maximisation.memory.reset();
  return options;
}

}  // namespace

BatchLearner::BatchLearner(const LearnerOptions& options, std::size_t most_iterations, const Odometry& odometry,
                           const std::vector<Step>& steps, Random random)
    : options_(without_forgetting(options)),
      most_iterations_(most_iterations),
      odometry_(&odometry),
      steps_(&steps),
      random_(random),
      model_(options.maximisation.guess),
      pass_(new_pass()) {}

LearningLocaliser BatchLearner::new_pass() {
  // Stretching gets a poor first model moving, but would leave the final variances too large.
  constexpr std::size_t kStretchedPasses = 4;
  if (iterations_.size() >= kStretchedPasses) options_.localiser.stretch = false;
  return {options_, LearningLocaliser::Mode::kFixedModel, model_, Random(random_.bits())};
}

double BatchLearner::pass_fraction() const {
  return static_cast<double>(next_step_) / static_cast<double>(steps_->size());
}

void BatchLearner::advance() {
  if (next_step_ == steps_->size()) {
    finish_pass();
    return;
  }
  const Step& step = (*steps_)[next_step_++];
  log_likelihood_ += pass_.step(*odometry_, step).log_likelihood;
  sightings_ += step.sightings.size();
}

void BatchLearner::stop() {
  if (state_ == State::kRunning) state_ = State::kStopped;
  pass_ = new_pass();  // frees the window
}

void BatchLearner::finish_pass() {
  pass_.finish();
  iterations_.push_back({model_, log_likelihood_ / static_cast<double>(std::max<std::size_t>(sightings_, 1))});
  smoothed_ = pass_.smoothed();
  model_ = maximise(pass_.evidence(), model_, options_.maximisation);
  if (levelled_off()) {
    state_ = State::kConverged;
  } else if (iterations_.size() >= most_iterations_) {
    state_ = State::kIterationLimit;
  }
  pass_ = new_pass();
  next_step_ = sightings_ = 0;
  log_likelihood_ = 0;
}

bool BatchLearner::levelled_off() const {
  // The likelihood is a Monte Carlo estimate, so means over several passes are compared.
  constexpr std::size_t kPasses = 4;
  constexpr double kSmallGain = 0.002;
  if (iterations_.size() < 3 * kPasses) return false;
  double gain = 0;
  for (std::size_t back = 1; back <= kPasses; ++back) {
    const std::size_t i = iterations_.size() - back;
    gain += (iterations_[i].log_likelihood - iterations_[i - kPasses].log_likelihood) / kPasses;
  }
  return std::abs(gain) < kSmallGain;
}

}  // namespace driftlab
