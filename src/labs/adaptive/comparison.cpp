#include "labs/adaptive/comparison.hpp"

#include <algorithm>
#include <numeric>

namespace driftlab::adaptive_lab {
namespace {

enum Stream : std::uint64_t { kFilters = 1, kBatch };

/// Particles to keep of each filter and step for scrubbing, within a budget for the whole run.
std::size_t particles_to_keep(const Recording& recording) {
  const auto steps = std::max(recording.steps.size(), static_cast<std::size_t>(recording.duration) + 1);
  return std::clamp<std::size_t>(1'000'000 / steps, 10, 500);
}

models::MotionModel motion_of(const models::RobotModel& model, const models::Odometry& odometry,
                              const models::Step& step) {
  return {model.motion, odometry.between(step.from, step.to, model.motion.delay)};
}

/// How far from a landmark at `position` the observation puts it, seen from `pose`.
double miss(const Pose& pose, const models::SensorParameters& sensor, const models::Observation& observation,
            Vec2 position) {
  const models::ObservationModel model(sensor, observation);
  const Vec2 to_landmark = position - pose * model.mount();
  Vec2 innovation;
  if (const auto& range = model.range()) innovation.x = range->value - to_landmark.norm();
  if (const auto& bearing = model.bearing()) {
    innovation.y = ((pose.heading + bearing->value) - to_landmark.direction()) * to_landmark.norm();
  }
  return innovation.norm();
}

/// Where the observed landmark is, if it is on the map. An unnamed one is the one that fits best.
std::optional<Vec2> landmark_of(const Pose& pose, const models::SensorParameters& sensor,
                                const models::Observation& observation, const landmarks::LandmarkMap& map) {
  using Kind = models::Observation::Kind;
  if (observation.kind == Kind::kMapped || observation.kind == Kind::kFix) return observation.position;
  const auto found =
      observation.kind == Kind::kUnmapped
          ? map.find(observation.landmark)
          : std::min_element(map.begin(), map.end(), [&](const auto& a, const auto& b) {
              return miss(pose, sensor, observation, a.second) < miss(pose, sensor, observation, b.second);
            });
  return found == map.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double> mean_of(const std::vector<double>& values) {
  if (values.empty()) return std::nullopt;
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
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
      kept_particles_(options.watched ? particles_to_keep(recording) : 0) {
  const landmarks::LocaliserOptions& localiser = options.bank.learner.localiser;
  maps_.fill(localiser.positions);
  if (recording.simulated()) oracle_.emplace(localiser, filter_random_);
  if (const auto start = landmarks::start_belief(localiser)) ekf_.emplace(options.ekf, *start);
  if (learning() == Learning::kBatch) {
    batch_.emplace(options.bank, options.most_iterations, recording.odometry, recording.steps,
                   Random(options.seed, kBatch));
  } else {
    bank_.emplace(options.bank, filter_random_);
  }
}

void Comparison::advance() {
  if (batch_ && preparing()) {
    batch_->advance();
    if (batch_->stage() == landmarks::BatchCalibration::Stage::kDone) stop_learning();
  } else if (refinement_) {
    refinement_->advance();
    if (!refinement_->running()) stop_learning();
  } else {
    step();
  }
}

void Comparison::stop_learning() {
  if (refinement_) {
    refinement_->stop();
  } else if (batch_ && preparing()) {
    batch_->stop();
    bank_.emplace(batch_->learned_options(), filter_random_);
  } else {
    return;
  }
  if (const landmarks::JointSolution* const refined = solution())
    refined_.assign(refined->path.begin() + 1, refined->path.end());
}

bool Comparison::refined_is_best() const {
  return !refined_.empty() && (!filtered_all() || bank_.value().joint_is_better());
}

models::RobotModel Comparison::model() const {
  if (refined_is_best()) return landmarks::for_particles(solution()->model, bank_.value().particles().model());
  return bank_ ? bank_->model() : batch_.value().model();
}

const Trajectory& Comparison::smoothed() const {
  if (refined_is_best()) return refined_;
  return batch_ && !filtered_all() ? batch_->smoothed() : bank_.value().smoothed();
}

const landmarks::JointSolution* Comparison::solution() const {
  if (refinement_) return &refinement_->solution();
  if (batch_) return batch_->solution();
  const auto& online = bank_.value().solution();
  return online ? &*online : nullptr;
}

landmarks::LandmarkMap Comparison::learned_landmarks() const {
  if (const landmarks::JointSolution* const whole = solution()) return whole->landmarks;
  if (!bank_) return {};
  const auto& joint = bank_->joint();
  return joint ? joint->learned_landmarks() : landmarks::LandmarkMap();
}

std::vector<scene::Point> Comparison::particles(Contender contender, std::size_t most) const {
  if (contender == kEkf || learns_map()) return {};
  const landmarks::ModelBank& bank = bank_.value();
  const bayes::ParticleCloud& cloud = contender == kAdaptive
                                          ? bank.particles().cloud()
                                          : (contender == kStatic ? bank.fixed() : oracle_.value()).filter().cloud();
  const std::size_t count = std::min(most, cloud.size());
  std::vector<scene::Point> points(count);
  for (std::size_t i = 0; i < count; ++i) points[i] = cloud.pose(i * cloud.size() / count).position;
  return points;
}

Snapshot Comparison::snapshot(Contender contender, const landmarks::LocaliserReport& report,
                              const models::RobotModel& model, const models::Step& step) const {
  Snapshot snapshot{.report = report,
                    .error = error_of(report.belief.mean, *recording_, step.to),
                    .particles = particles(contender, kept_particles_)};
  if (moments_.empty() || !moments_.back().dead_reckoning_begun || step.sightings.empty()) return snapshot;
  const Pose pose =
      motion_of(model, recording_->odometry, step).predict(moments_.back().filters[contender].report.belief.mean);
  std::vector<double> misses;
  std::vector<double> distances;
  for (const models::Observation& observation : step.sightings) {
    const auto position = landmark_of(pose, model.sensor, observation, maps_[contender == kAdaptive ? 0 : 1]);
    if (!position || bank_.value().trust().distrusts(observation)) continue;
    misses.push_back(miss(pose, model.sensor, observation, *position));
    const double estimated = (*position - report.belief.mean.position).norm();
    if (observation.kind != models::Observation::Kind::kFix)
      distances.push_back(std::min(observation.range.value_or(estimated), estimated));
  }
  snapshot.innovation = mean_of(misses);
  snapshot.distance = mean_of(distances);
  return snapshot;
}

/// An EKF cannot search, so it is put wherever the static filter finds the robot.
landmarks::LocaliserReport Comparison::step_ekf(const models::Step& step) {
  const landmarks::LocaliserReport& fixed = bank_.value().report(landmarks::ModelBank::kFixed);
  if (!ekf_) {
    if (!fixed.searching) ekf_.emplace(options_.ekf, landmarks::widened(fixed.belief));
    return fixed;
  }
  const landmarks::JointFilter::Report report = ekf_->step(recording_->odometry, step);
  const bool was_searching = !moments_.empty() && moments_.back().filters[kStatic].report.searching;
  if (!fixed.searching && (fixed.relocated || was_searching) && !learns_map())
    ekf_->relocate(landmarks::widened(fixed.belief));
  return {.belief = ekf_->belief(), .log_likelihood = report.log_likelihood};
}

/// Dead reckoning sets out from the known start, or else from where the filter first finds the robot.
void Comparison::reckon(Moment& moment) const {
  const auto& start = options_.bank.learner.localiser.start;
  if (!start && (moments_.empty() || !moments_.back().dead_reckoning_begun)) {
    moment.dead_reckoning = moment.filters[kAdaptive].report.belief.mean;
    moment.dead_reckoning_begun = !moment.filters[kAdaptive].report.searching;
  } else {
    moment.dead_reckoning =
        models::apply_motion(moments_.empty() ? start.value() : moments_.back().dead_reckoning,
                             {moment.control.distance, moment.control.turn, moment.control.sideways});
  }
  moment.dead_reckoning_error = error_of(moment.dead_reckoning, *recording_, moment.time);
}

void Comparison::step() {
  const models::Odometry& odometry = recording_->odometry;
  const models::Step& step = recording_->steps[moments_.size()];
  landmarks::ModelBank& bank = bank_.value();
  Moment moment;
  moment.time = step.to;
  moment.control = odometry.between(step.from, step.to);
  if (const auto& joint = bank.joint(); joint && ekf_ && learns_map() && !step.sightings.empty()) {
    maps_ = {joint->learned_landmarks(), ekf_->learned_landmarks()};
    for (landmarks::LandmarkMap& map : maps_) map.insert(options_.ekf.landmarks.begin(), options_.ekf.landmarks.end());
  }

  const models::RobotModel before = bank.model();
  moment.filters[kAdaptive] = snapshot(kAdaptive, bank.step(odometry, step), before, step);
  moment.model = bank.model();
  moment.weights = bank.weights();
  const Contender ekf = learns_map() ? kStatic : kEkf;
  moment.filters[ekf] = snapshot(ekf, step_ekf(step), guess(), step);
  if (!learns_map())
    moment.filters[kStatic] = snapshot(kStatic, bank.report(landmarks::ModelBank::kFixed), guess(), step);
  if (oracle_) {
    const models::RobotModel& truth = recording_->true_models[moments_.size()];
    const landmarks::LocaliserReport report =
        oracle_->step(motion_of(truth, odometry, step), truth.sensor, step.sightings);
    moment.filters[kOracle] = snapshot(kOracle, report, truth, step);
  }
  reckon(moment);
  moments_.push_back(std::move(moment));
  if (filtered_all()) finish();
}

void Comparison::finish() {
  landmarks::ModelBank& bank = bank_.value();
  bank.finish(recording_->odometry, recording_->steps);
  if (const auto& first = bank.solution(); first && learns_map() && !batch_) {
    refinement_.emplace(options_.bank.joint.value(), landmarks::start_belief(options_.bank.learner.localiser),
                        recording_->odometry, recording_->steps, *first);
  }
}

}  // namespace driftlab::adaptive_lab
