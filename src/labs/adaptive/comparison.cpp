#include "labs/adaptive/comparison.hpp"

#include <algorithm>

namespace driftlab::adaptive_lab {
namespace {

enum Stream : std::uint64_t { kFilters = 1, kBatch };

/// Particles to keep of each filter and step for scrubbing, within a budget for the whole run.
std::size_t particles_to_keep(const Recording& recording) {
  const auto steps = std::max(recording.steps.size(), static_cast<std::size_t>(recording.duration) + 1);
  return std::clamp<std::size_t>(1'000'000 / steps, 10, 500);
}

landmarks::LocaliserOptions with_inflation(landmarks::LocaliserOptions options, bool factor) {
  options.stretch = factor;
  return options;
}

models::MotionModel motion_of(const models::RobotModel& model, const models::Odometry& odometry,
                              const models::Step& step) {
  return {model.motion, odometry.between(step.from, step.to, model.motion.delay)};
}

/// The mean distance between where the observations put their landmarks, seen from `pose`, and where those are.
double mean_innovation(const Pose& pose, const models::SensorParameters& sensor,
                       const std::vector<models::Observation>& observations) {
  double sum = 0;
  for (const models::Observation& observation : observations) {
    const models::ObservationModel model(sensor, observation);
    const Vec2 to_landmark = observation.position - pose.position;
    Vec2 innovation;
    if (const auto& range = model.range()) innovation.x = range->value - to_landmark.norm();
    if (const auto& bearing = model.bearing()) {
      innovation.y = ((pose.heading + bearing->value) - to_landmark.direction()) * to_landmark.norm();
    }
    sum += innovation.norm();
  }
  return sum / static_cast<double>(observations.size());
}

std::optional<double> error_of(const Pose& pose, const Recording& recording, double time) {
  const auto truth = pose_at(recording.truth, time);
  return truth ? std::optional((pose.position - truth->position).norm()) : std::nullopt;
}

}  // namespace

Comparison::Comparison(const Recording& recording, const ComparisonOptions& options)
    : recording_(&recording),
      options_(options),
      filter_random_(options.seed, kFilters),
      kept_particles_(options.watched ? particles_to_keep(recording) : 0),
      static_(with_inflation(options.learner.localiser, options.inflate_static), filter_random_) {
  if (recording.simulated()) oracle_.emplace(options.learner.localiser, filter_random_);
  if (learning() == Learning::kBatch) {
    batch_.emplace(options.learner, options.most_iterations, recording.odometry, recording.steps,
                   Random(options.seed, kBatch));
  } else {
    start_adaptive(guess());
  }
}

void Comparison::start_adaptive(const models::RobotModel& model) {
  using Mode = landmarks::LearningLocaliser::Mode;
  const bool online = learning() == Learning::kOnline;
  landmarks::LearnerOptions learner = options_.learner;
  if (!online) learner.localiser.stretch = options_.inflate_static;
  adaptive_.emplace(learner, online ? Mode::kOnline : Mode::kFixedModel, model, filter_random_);
}

void Comparison::prepare() {
  landmarks::BatchLearner& batch = batch_.value();
  batch.advance();
  if (batch.state() != landmarks::BatchLearner::State::kRunning) stop_preparing();
}

void Comparison::stop_preparing() {
  if (!preparing()) return;
  landmarks::BatchLearner& batch = batch_.value();
  batch.stop();
  start_adaptive(batch.model());
}

const models::RobotModel& Comparison::model() const {
  return adaptive_ ? adaptive_->model() : batch_.value().model();
}

const Trajectory& Comparison::smoothed() const {
  return batch_ && !finished() ? batch_->smoothed() : adaptive_.value().smoothed();
}

std::vector<scene::Point> Comparison::particles(Contender contender, std::size_t most) const {
  const bayes::ParticleCloud& cloud = contender == kAdaptive
                                          ? adaptive_.value().cloud()
                                          : (contender == kStatic ? static_ : oracle_.value()).filter().cloud();
  const std::size_t count = std::min(most, cloud.size());
  std::vector<scene::Point> points(count);
  for (std::size_t i = 0; i < count; ++i) points[i] = cloud.pose(i * cloud.size() / count).position;
  return points;
}

Snapshot Comparison::snapshot(Contender contender, const landmarks::LocaliserReport& report,
                              const models::RobotModel& model, const models::Step& step) const {
  Snapshot snapshot{report, error_of(report.belief.mean, *recording_, step.to), std::nullopt,
                    particles(contender, kept_particles_)};
  if (!moments_.empty() && moments_.back().dead_reckoning_begun && !step.sightings.empty()) {
    const Pose& before = moments_.back().filters[contender].report.belief.mean;
    snapshot.innovation =
        mean_innovation(motion_of(model, recording_->odometry, step).predict(before), model.sensor, step.sightings);
  }
  return snapshot;
}

void Comparison::step() {
  const models::Odometry& odometry = recording_->odometry;
  const models::Step& step = recording_->steps[moments_.size()];
  landmarks::LearningLocaliser& adaptive = adaptive_.value();
  Moment moment;
  moment.time = step.to;
  moment.control = odometry.between(step.from, step.to);

  const models::RobotModel before = adaptive.model();
  moment.filters[kAdaptive] = snapshot(kAdaptive, adaptive.step(odometry, step), before, step);
  moment.model = adaptive.model();
  const auto run = [&](Contender contender, landmarks::Localiser& localiser, const models::RobotModel& model) {
    const landmarks::LocaliserReport report =
        localiser.step(motion_of(model, odometry, step), model.sensor, step.sightings);
    moment.filters[contender] = snapshot(contender, report, model, step);
  };
  run(kStatic, static_, guess());
  if (oracle_) run(kOracle, *oracle_, recording_->true_models[moments_.size()]);

  // Dead reckoning sets out from the known start, or else from where the filter first finds the robot.
  const auto& start = options_.learner.localiser.start;
  if (!start && (moments_.empty() || !moments_.back().dead_reckoning_begun)) {
    moment.dead_reckoning = moment.filters[kAdaptive].report.belief.mean;
    moment.dead_reckoning_begun = !moment.filters[kAdaptive].report.searching;
  } else {
    moment.dead_reckoning = models::apply_motion(moments_.empty() ? start.value() : moments_.back().dead_reckoning,
                                                 {moment.control.distance, moment.control.turn, 0});
  }
  moment.dead_reckoning_error = error_of(moment.dead_reckoning, *recording_, step.to);

  moments_.push_back(std::move(moment));
  if (finished()) adaptive.finish();
}

}  // namespace driftlab::adaptive_lab
