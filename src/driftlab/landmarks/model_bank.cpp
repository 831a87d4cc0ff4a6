#include "driftlab/landmarks/model_bank.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

LocaliserOptions with_inflation(LocaliserOptions options, bool inflate) {
  options.stretch = inflate;
  return options;
}

LearnerOptions learner_of(const BankOptions& options) {
  LearnerOptions learner = options.learner;
  if (options.mode == LearningLocaliser::Mode::kFixedModel) learner.localiser.stretch = options.inflate_fixed;
  return learner;
}

/// Whether two beliefs are more than four of their deviations apart.
bool disagree(const bayes::CloudSummary& a, const bayes::CloudSummary& b) {
  const Vec2 apart = a.mean.position - b.mean.position;
  const Covariance2 sum = a.covariance + b.covariance + Covariance2{1e-9, 0, 1e-9};
  const double in_heading = square(a.mean.heading - b.mean.heading) / (a.heading_variance + b.heading_variance + 1e-9);
  return !(sum.squared_distance(apart) + in_heading < 16);
}

}  // namespace

bayes::CloudSummary widened(bayes::CloudSummary belief) {
  constexpr double kFactor = 4;
  Covariance2& c = belief.covariance;
  const double round = c.trace() / 4;
  c = {kFactor * (c.xx + round), kFactor * c.xy, kFactor * (c.yy + round)};
  belief.heading_variance = std::min(kFactor * belief.heading_variance, 1.0);
  return belief;
}

std::optional<bayes::CloudSummary> start_belief(const LocaliserOptions& options) {
  if (!options.start) return std::nullopt;
  const double variance = square(options.start_deviation);
  return bayes::CloudSummary{.mean = *options.start,
                             .covariance = {variance, 0, variance},
                             .heading_variance = square(options.start_heading_deviation)};
}

models::RobotModel for_particles(models::RobotModel joint, const models::RobotModel& other) {
  joint.motion.delay = std::max(joint.motion.delay, 0.0);
  joint.sensor.range_widening = other.sensor.range_widening;
  joint.sensor.bearing_widening = other.sensor.bearing_widening;
  return joint;
}

ModelBank::ModelBank(const BankOptions& options, Random random)
    : options_(options),
      fixed_(with_inflation(options.learner.localiser, options.inflate_fixed), random),
      particles_(learner_of(options), options.mode, options.model.value_or(options.learner.maximisation.guess), random),
      weights_{0.5, 0.5, 0} {
  if (const auto start = start_belief(options.learner.localiser); start && options.joint) {
    joint_.emplace(*options.joint, *start);
    weights_.fill(1.0 / 3);
  }
}

ModelBank::Member ModelBank::leader() const {
  return static_cast<Member>(std::max_element(weights_.begin(), weights_.end()) - weights_.begin());
}

double ModelBank::weigh(bool same_observations) {
  // The chance that another filter has become the right one since the last observation.
  constexpr double kSwitch = 1e-4;
  Weights logs{};
  for (std::size_t i = 0; i < members(); ++i) logs[i] = reports_[i].log_likelihood;
  if (!same_observations) logs[kFixed] = -HUGE_VAL;
  const double most = *std::max_element(logs.begin(), logs.begin() + static_cast<std::ptrdiff_t>(members()));
  double sum = 0;
  for (std::size_t i = 0; i < members(); ++i) sum += weights_[i] = (weights_[i] + kSwitch) * std::exp(logs[i] - most);
  for (double& weight : weights_) weight /= sum;
  if (joint_) joint_lead_ += reports_[kJoint].log_likelihood - reports_[kParticles].log_likelihood;
  return most + std::log(sum / (1 + kSwitch * static_cast<double>(members())));
}

LocaliserReport ModelBank::mixture() const {
  LocaliserReport report = reports_[leader()];
  bayes::CloudSummary& belief = report.belief = reports_[kParticles].belief;
  const Pose& centre = reports_[leader()].belief.mean;
  Vec2 shift;
  double turn = 0;
  for (std::size_t i = 0; i < members(); ++i) {
    shift = shift + (reports_[i].belief.mean.position - centre.position) * weights_[i];
    turn += (reports_[i].belief.mean.heading - centre.heading) * weights_[i];
  }
  belief.mean = {centre.position + shift, centre.heading + turn};
  belief.covariance = {};
  belief.heading_variance = 0;
  for (std::size_t i = 0; i < members(); ++i) {
    const bayes::CloudSummary& each = reports_[i].belief;
    const Covariance2 about_mean = each.covariance + Covariance2::along(each.mean.position - belief.mean.position);
    belief.covariance.xx += weights_[i] * about_mean.xx;
    belief.covariance.xy += weights_[i] * about_mean.xy;
    belief.covariance.yy += weights_[i] * about_mean.yy;
    belief.heading_variance += weights_[i] * (each.heading_variance + square(each.mean.heading - belief.mean.heading));
  }
  belief.heading_agreement = std::exp(-belief.heading_variance / 2);
  report.stretch = reports_[kParticles].stretch;
  report.relocated = reports_[kParticles].relocated && (leader() != kJoint || reports_[kJoint].doubtful);
  return report;
}

void ModelBank::restart_strays() {
  constexpr double kDecisive = 15;  // nats
  const LocaliserReport& best = reports_[leader()];
  for (std::size_t i = kParticles; i < members(); ++i) {
    const bool astray = !best.searching && !best.doubtful && disagree(reports_[i].belief, best.belief);
    arrears_[i] = astray ? std::max(arrears_[i] + best.log_likelihood - reports_[i].log_likelihood, 0.0) : 0;
    if (arrears_[i] < kDecisive || (i == kParticles && !reports_[i].doubtful)) continue;
    arrears_[i] = 0;
    if (i == kJoint) {
      joint_.value().relocate(widened(best.belief));
    } else {
      particles_.restart(best.belief);
    }
  }
}

void ModelBank::follow_fixed_round(Vec2 beacon, bayes::CloudSummary& belief) const {
  const Vec2 out = belief.mean.position - beacon;
  const Vec2 round = out.left() * (1 / (out.dot(out) + 1e-9));
  const Covariance2& c = reports_[kJoint].belief.covariance;
  const double reach = 3 * std::sqrt(c.xx * square(round.x) + 2 * c.xy * round.x * round.y + c.yy * square(round.y));
  const double apart = (reports_[kFixed].belief.mean.position - beacon).direction() - out.direction();
  const double turn = std::clamp(apart, -reach, reach);
  const Vec2 turned = rotated(out, Angle(turn));
  belief.mean = {beacon + turned, belief.mean.heading + turn};
  belief.covariance = belief.covariance.turned(Angle(turn)) + Covariance2::along(turned - out);
}

LocaliserReport ModelBank::with_unseen_error(LocaliserReport report, const models::Control& control) const {
  if (!joint_) return report;
  bayes::CloudSummary& belief = report.belief;
  constexpr double kSharedPart = 0.8;
  const double shared = kSharedPart * joint_->persistent_variance();
  const double late = model().motion.delay / 2 * control.speed();
  belief.covariance =
      belief.covariance + Covariance2{shared, 0, shared} + Covariance2::along(unit_vector(belief.mean.heading) * late);
  return report;
}

LocaliserReport ModelBank::step(const models::Odometry& odometry, const models::Step& whole) {
  const models::RobotModel& guess = options_.learner.maximisation.guess;
  const models::MotionModel motion(guess.motion, odometry.between(whole.from, whole.to, guess.motion.delay));
  bayes::CloudSummary predicted = reports_[leader()].belief;
  predicted.mean = motion.predict(predicted.mean);
  const models::Step step = joint_ ? trust_.screen(whole, predicted, guess.sensor) : whole;
  reports_[kFixed] = fixed_.step(motion, guess.sensor, whole.sightings);
  reports_[kParticles] = particles_.step(odometry, step);
  if (!options_.joint) return reports_[kParticles];

  if (joint_) {
    const JointFilter::Report report = joint_->step(odometry, step);
    reports_[kJoint] = {
        .belief = report.belief, .log_likelihood = report.log_likelihood, .doubtful = report.outlier_share > 0.5};
    const Trajectory& path = joint_->smoothed();
    const auto fresh = std::find_if(path.rbegin(), path.rend(), [&](const TimedPose& sample) {
      return sample.time <= (smoothed_.empty() ? path.front().time : smoothed_.back().time);
    });
    smoothed_.insert(smoothed_.end(), fresh.base(), path.end());
    if (options_.learn_map) {
      weights_ = {0, 0, 1};
      return with_unseen_error(mixture(), odometry.between(step.from, step.to));
    }
  }
  const double log_likelihood = step.sightings.empty() ? 0 : weigh(step.sightings.size() == whole.sightings.size());
  if (joint_ && leader() == kJoint && options_.mode == LearningLocaliser::Mode::kOnline)
    particles_.set_mount(joint_->likeliest_mount());
  LocaliserReport report = with_unseen_error(mixture(), odometry.between(step.from, step.to));
  report.log_likelihood = log_likelihood;
  for (const models::Observation& observation : step.sightings) {
    if (!first_seen_) first_seen_ = observation.position;
    anchored_ =
        anchored_ || observation.kind != models::Observation::Kind::kMapped || !(observation.position == *first_seen_);
  }
  if (joint_ && first_seen_ && !anchored_) follow_fixed_round(*first_seen_, report.belief);
  if (!joint_) {
    smoothed_.push_back({step.to, report.belief.mean});
    if (!report.searching) joint_.emplace(*options_.joint, widened(reports_[leader()].belief));
  } else if (!step.sightings.empty() && options_.learner.localiser.recover) {
    restart_strays();
  }
  return report;
}

void ModelBank::finish(const models::Odometry& odometry, const std::vector<models::Step>& steps) {
  particles_.finish();
  if (!joint_ || smoothed_.size() == steps.size()) return;
  joint_->finish();
  solution_ = completed(joint_->solution(), odometry, steps);
  smoothed_.assign(solution_->path.begin() + 1, solution_->path.end());
}

models::RobotModel ModelBank::model() const {
  return joint_is_better() ? for_particles(joint_.value().model(), particles_.model()) : particles_.model();
}

const Trajectory& ModelBank::smoothed() const {
  return joint_is_better() ? smoothed_ : particles_.smoothed();
}

}  // namespace driftlab::landmarks
