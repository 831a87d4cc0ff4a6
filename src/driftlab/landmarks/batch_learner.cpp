#include "driftlab/landmarks/batch_learner.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

LearnerOptions without_forgetting(LearnerOptions options) {
  options.maximisation.memory.reset();
  return options;
}

}  // namespace

BatchLearner::BatchLearner(const LearnerOptions& options, std::size_t most_iterations, const models::Odometry& odometry,
                           const std::vector<models::Step>& steps, Random random)
    : options_(without_forgetting(options)),

      odometry_(&odometry),
      steps_(&steps),
      random_(random),
      em_(options.maximisation.guess, most_iterations),
      pass_(new_pass()) {}

LearningLocaliser BatchLearner::new_pass() {
  // Noise inflation gets a poor first model moving, but would leave the final variances too large.
  constexpr std::size_t kInflatedPasses = 4;
  if (iterations_.size() >= kInflatedPasses) options_.localiser.stretch = false;
  return {options_, LearningLocaliser::Mode::kFixedModel, model(), Random(random_.bits())};
}

double BatchLearner::pass_fraction() const {
  return static_cast<double>(next_step_) / static_cast<double>(steps_->size());
}

void BatchLearner::advance() {
  if (!em_.running()) return;
  if (next_step_ == steps_->size()) {
    finish_pass();
    return;
  }
  const models::Step& step = (*steps_)[next_step_++];
  log_likelihood_ += pass_.step(*odometry_, step).log_likelihood;
  observations_ += step.sightings.size();
}

void BatchLearner::stop() {
  em_.stop();
  pass_ = new_pass();  // frees the window
}

void BatchLearner::finish_pass() {
  const auto e_step = [&](const models::RobotModel& model) -> const SufficientStatistics& {
    pass_.finish();
    iterations_.push_back({model, log_likelihood_ / static_cast<double>(std::max<std::size_t>(observations_, 1))});
    smoothed_ = pass_.smoothed();
    return pass_.statistics();
  };
  em_.iterate(e_step, m_step(options_.maximisation),
              [&](const auto& /*before*/, const auto& /*after*/) { return levelled_off(); });
  pass_ = new_pass();
  next_step_ = observations_ = 0;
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

}  // namespace driftlab::landmarks
