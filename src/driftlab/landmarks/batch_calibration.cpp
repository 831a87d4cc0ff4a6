#include "driftlab/landmarks/batch_calibration.hpp"

namespace driftlab::landmarks {

BatchCalibration::BatchCalibration(const BankOptions& options, std::size_t most_iterations,
                                   const models::Odometry& odometry, const std::vector<models::Step>& steps,
                                   Random random)
    : options_(options), most_iterations_(most_iterations), odometry_(&odometry), steps_(steps), random_(random) {
  if (options.joint) {
    first_pass_.emplace(options, random);
  } else {
    start_em(options.learner.maximisation.guess.sensor.mount());
    next_stage();
  }
}

void BatchCalibration::start_em(Vec2 mount) {
  LearnerOptions learner = options_.learner;
  learner.maximisation.guess.sensor.sensor_x = mount.x;
  learner.maximisation.guess.sensor.sensor_y = mount.y;
  em_.emplace(learner, most_iterations_, *odometry_, steps_, random_);
}

void BatchCalibration::next_stage() {
  if (em_ && em_->state() == bayes::EmState::kRunning) {
    stage_ = Stage::kExpectationMaximisation;
  } else {
    stage_ = refinement_ && refinement_->running() ? Stage::kRefinement : Stage::kDone;
  }
}

void BatchCalibration::end_first_pass() {
  ModelBank& bank = first_pass_.value();
  bank.finish(*odometry_, steps_);
  for (models::Step& step : steps_)
    std::erase_if(step.sightings, [&](const models::Observation& each) { return bank.trust().distrusts(each); });
  if (!options_.learn_map) start_em(bank.particles().model().sensor.mount());
  if (const auto& first = bank.solution())
    refinement_.emplace(options_.joint.value(), start_belief(options_.learner.localiser), *odometry_, steps_, *first);
  first_pass_.reset();
}

void BatchCalibration::advance() {
  if (first_pass_) {
    first_pass_->step(*odometry_, steps_[next_step_++]);
    if (next_step_ < steps_.size()) return;
    end_first_pass();
  } else if (em_ && stage_ == Stage::kExpectationMaximisation) {
    em_->advance();
  } else if (refinement_) {
    refinement_->advance();
  }
  next_stage();
}

void BatchCalibration::stop() {
  stopped_ = stopped_ || stage_ != Stage::kDone;
  first_pass_.reset();
  if (em_) em_->stop();
  if (refinement_) refinement_->stop();
  stage_ = Stage::kDone;
}

double BatchCalibration::fraction() const {
  if (first_pass_) return static_cast<double>(next_step_) / static_cast<double>(steps_.size());
  if (em_ && stage_ == Stage::kExpectationMaximisation)
    return (static_cast<double>(iterations().size()) + em_->pass_fraction()) / static_cast<double>(most_iterations_);
  return refinement_ && refinement_->running() ? refinement_->fraction() : 1;
}

bayes::EmState BatchCalibration::state() const {
  if (stopped_) return bayes::EmState::kStopped;
  if (stage_ != Stage::kDone) return bayes::EmState::kRunning;
  if (em_) return em_->state();
  return refinement_ && refinement_->converged() ? bayes::EmState::kConverged : bayes::EmState::kIterationLimit;
}

const std::vector<BatchLearner::Iteration>& BatchCalibration::iterations() const {
  static const std::vector<BatchLearner::Iteration> kNone;
  return em_ ? em_->iterations() : kNone;
}

models::RobotModel BatchCalibration::model() const {
  if (em_) return em_->model();
  const models::RobotModel& guess = options_.learner.maximisation.guess;
  return refinement_ ? for_particles(refinement_->solution().model, guess) : guess;
}

const Trajectory& BatchCalibration::smoothed() const {
  static const Trajectory kNone;
  if (em_ && !em_->smoothed().empty() && (stage_ == Stage::kExpectationMaximisation || !refinement_))
    return em_->smoothed();
  return refinement_ ? refinement_->solution().path : kNone;
}

BankOptions BatchCalibration::learned_options() const {
  BankOptions options = options_;
  options.mode = LearningLocaliser::Mode::kFixedModel;
  options.model = model();
  if (!options.joint) return options;
  if (const JointSolution* const refined = solution()) {
    options.joint->learning = JointOptions::Learning::kHeld;
    options.joint->guess = refined->model;
    Calibration& deviations = options.joint->deviations.emplace();
    for (std::size_t term = 0; term < kTerms; ++term)
      deviations[term] = std::sqrt(std::max(refined->covariance[term][term], 0.0));
    options.joint->noise = refined->noise;
  } else if (options.learn_map) {
    options.joint->learning = JointOptions::Learning::kNone;
  } else {
    options.joint.reset();
  }
  return options;
}

}  // namespace driftlab::landmarks
