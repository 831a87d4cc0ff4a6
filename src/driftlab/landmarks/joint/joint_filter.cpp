#include "driftlab/landmarks/joint/joint_filter.hpp"

#include <algorithm>

#include "driftlab/landmarks/maximisation.hpp"

namespace driftlab::landmarks {
namespace {

/// A segment of the smoother's record ends at 100 MB.
constexpr std::size_t kLongestRecord = 12'000'000;
/// Online, the noise is refitted whenever the measurements have grown by an eighth, and at least this often.
constexpr std::size_t kMostBetweenFits = 200;
/// The prior deviations of the sensor's mount, in m.
constexpr Vec2 kMountDeviation{0.3, 0.05};

}  // namespace

JointFilter::JointFilter(const JointOptions& options, const bayes::CloudSummary& start)
    : options_(options), noise_(JointNoise::of(options.guess)), learner_(noise_.with_biases()), model_(options.guess) {
  if (learns()) noise_ = options.noise.value_or(noise_.with_biases());
  for (std::size_t i = 0; i < kPoseStates; ++i) filter_.add_state(0);
  for (const double term : calibration_of(options.guess)) filter_.add_state(term);
  place(start);
}

JointFilter::JointFilter(const JointOptions& options, const bayes::CloudSummary& start, const JointSolution& reference)
    : JointFilter(options, start) {
  noise_ = reference.noise;
  breaks_ = reference.breaks;
  reference_ = &reference;
}

void JointFilter::disturb(const bayes::SparseVector& direction, double variance) {
  filter_.disturb(direction, variance);
  records_.emplace_back();
}

void JointFilter::disturb(const bayes::SparseVector& direction, NoiseSource source,
                          const models::VarianceTerms& features) {
  filter_.disturb(direction, models::variance(noise_.terms[source], features));
  records_.push_back({source, noise_.terms[source], features, steps_});
}

void JointFilter::place(const bayes::CloudSummary& belief) {
  filter_.mean(kStateX) = belief.mean.position.x;
  filter_.mean(kStateY) = belief.mean.position.y;
  filter_.mean(kStateHeading) = belief.mean.heading.radians();
  const Covariance2& c = belief.covariance;
  const double slope = c.xy / std::max(c.xx, 1e-12);
  disturb({{kStateX, 1}, {kStateY, slope}}, c.xx);
  disturb({{kStateY, 1}}, std::max(c.yy - slope * c.xy, 0.0));
  disturb({{kStateHeading, 1}}, belief.heading_variance);
}

void JointFilter::relocate(const bayes::CloudSummary& belief) {
  for (std::size_t state = 0; state < kPoseStates; ++state) filter_.combine(state, {});
  place(belief);
  outlier_share_ = 0;
  breaks_.push_back({last_fitting_step_, steps_});
  last_fitting_step_ = steps_;
}

void JointFilter::choose_point() {
  point_.resize(state_of(kTerms));
  for (std::size_t state = 0; state < point_.size(); ++state) point_[state] = filter_.mean(state);
  pose_ = {{point_[kStateX], point_[kStateY]}, Angle(point_[kStateHeading])};
  Calibration calibration{};
  std::copy_n(&point_[kPoseStates], kTerms, calibration.begin());
  if (reference_ != nullptr) {
    const Pose& pose = reference_->path[steps_].pose;
    calibration = calibration_of(reference_->model);
    std::copy(calibration.begin(), calibration.end(), &point_[kPoseStates]);
    point_[kStateX] = pose.position.x;
    point_[kStateY] = pose.position.y;
    point_[kStateHeading] += pose.heading - pose_.heading;
    pose_ = pose;
  }
  set_calibration(model_, calibration);
}

double JointFilter::offset_from_point(const bayes::SparseVector& jacobian) const {
  double offset = 0;
  for (const auto& [state, value] : jacobian) offset += value * (filter_.mean(state) - point_[state]);
  return offset;
}

/// The priors of some terms are in proportion to the robot's speed, which shows only as it drives.
void JointFilter::widen_priors(const models::Control& control) {
  squared_speeds_ += models::motion_noise_features(control)[0];
  Calibration deviations = prior_deviations(std::sqrt(squared_speeds_ / std::max(viewpoint_.time, 1.0)));
  if (!options_.mount_known) {
    deviations[kSensorX] = kMountDeviation.x;
    deviations[kSensorY] = kMountDeviation.y;
  }
  deviations[kSwing] = 0;
  const Calibration ruler = options_.ruler.value_or(Calibration{});
  const Term scale = ruler[kRangeScale] != 0 ? kRangeScale : kSpeedScale;
  deviations = options_.deviations.value_or(deviations);
  for (std::size_t term = 0; term < kTerms; ++term) {
    if (options_.ruler && term == scale) continue;
    if (deviations[term] <= 1.1 * prior_deviations_[term]) continue;
    disturb({{state_of(term), 1}, {state_of(scale), -ruler[term]}},
            square(deviations[term]) - square(prior_deviations_[term]));
    prior_deviations_[term] = deviations[term];
  }
}

void JointFilter::predict(const models::Odometry& odometry, const models::Step& step) {
  const models::Control control = odometry.between(step.from, step.to);
  viewpoint_ = {step.to, models::apply_motion(viewpoint_.odometry, {control.distance, control.turn, control.sideways})};
  if (learns()) widen_priors(control);

  choose_point();
  const LinearMotion motion = linearise_motion(pose_, model_.motion, odometry, step);
  const std::array next{motion.next.position.x, motion.next.position.y,
                        point_[kStateHeading] + (motion.next.heading - pose_.heading)};
  for (std::size_t state = 0; state < kPoseStates; ++state) {
    filter_.mean(state) = next[state] + offset_from_point(motion.rows[state]);
    filter_.combine(state, motion.rows[state]);
  }
  const models::VarianceTerms features = models::motion_noise_features(motion.control);
  for (const NoiseSource source : {kForwardNoise, kTurnNoise, kSlipNoise})
    disturb(motion.noise[source], source, features);
  if (learns()) loosen(motion, step);
  ++steps_;
}

/// Lets the robot go elsewhere than its odometry says, in a step with a doubtful row or in one where it was lost.
void JointFilter::loosen(const LinearMotion& motion, const models::Step& step) {
  constexpr double kLongestDelay = 0.5;  // s
  const std::vector<double>& doubtful = options_.doubtful_odometry;
  const double delay = std::max(model_.motion.delay, 0.0);
  const auto row = std::upper_bound(doubtful.begin(), doubtful.end(), step.from - delay);
  if (row != doubtful.end() && *row < step.to + (step.to - step.from) + kLongestDelay) {
    for (const NoiseSource source : {kForwardNoise, kTurnNoise}) {
      const double variance = square(source == kTurnNoise ? motion.control.turn : motion.control.distance);
      filter_.disturb(motion.noise[source], variance);
      records_.push_back({source, {}, {}, steps_, variance});
    }
  }
  if (reference_ == nullptr) return;
  if (std::none_of(breaks_.begin(), breaks_.end(), [&](const Break& each) { return each.lost == steps_; })) return;
  const Pose& next = reference_->path[steps_ + 1].pose;
  const double jump = (next.position - motion.next.position).norm();
  disturb({{kStateX, 1}}, square(jump));
  disturb({{kStateY, 1}}, square(jump));
  disturb({{kStateHeading, 1}}, square(next.heading - motion.next.heading));
}

std::vector<double> JointFilter::means() const {
  std::vector<double> means(filter_.size());
  for (std::size_t state = 0; state < means.size(); ++state) means[state] = filter_.mean(state);
  return means;
}

void JointFilter::mark(double time) {
  filter_.mark();
  marks_.push_back({time, {{filter_.mean(kStateX), filter_.mean(kStateY)}, Angle(filter_.mean(kStateHeading))}});
}

JointFilter::Report JointFilter::step(const models::Odometry& odometry, const models::Step& step) {
  if (steps_ == 0) mark(settled_time_ = step.from);
  predict(odometry, step);
  Report report;
  std::vector<int> taken;
  const std::vector<double> before = means();
  for (const models::Observation& observation : step.sightings) report.log_likelihood += correct(observation, taken);
  if (reference_ == nullptr && learns() && !step.sightings.empty()) {
    keep_rotation_unobserved(before);
    keep_mount_unobserved(before[kStateHeading]);
  }
  mark(step.to);

  const bool due = reference_ == nullptr && measurements_ >= next_cut_ && !step.sightings.empty();
  if (due || filter_.recorded() > kLongestRecord) {
    next_cut_ = measurements_ + std::clamp<std::size_t>(measurements_ / 8, 10, kMostBetweenFits);
    filter_.cut();
    if (filter_.segments() > 1) settle();
  }
  if (reference_ == nullptr) report.belief = belief();
  report.outlier_share = outlier_share_;
  return report;
}

void JointFilter::settle() {
  const auto [residuals, corrections] = filter_.settle();
  for (std::size_t i = 0; i < corrections.size(); i += kPoseStates) {
    const auto& [time, pose] = marks_.front();
    smoothed_.push_back(
        {time, {pose.position + Vec2{corrections[i], corrections[i + 1]}, pose.heading + corrections[i + 2]}});
    marks_.pop_front();
  }
  const bool online = options_.learning == JointOptions::Learning::kOnline;
  if (online && !smoothed_.empty()) {
    const double now = smoothed_.back().time;
    // Early errors were judged under a worse model, so the n-th of N measurements counts (n / N)².
    const double growth = std::min(1.0 / 8, kMostBetweenFits / std::max(static_cast<double>(measurements_), 1.0));
    learner_.fade(std::exp((settled_time_ - now) / options_.memory) * square(1 - growth));
    settled_time_ = now;
  }
  for (const bayes::KalmanSmoother::Residual& residual : residuals) {
    const NoiseRecord& record = records_.front();
    if (record.source && !options_.noise_known)
      learner_.add(*record.source, record.coefficients, record.features, residual);
    if (record.source && *record.source <= kTurnNoise) {
      // Without the loosening, the same evidence would have this residual.
      const double gain = 1 / std::max(1 - record.loosening * residual.information, 1e-9);
      note_misfit(misfits_, {record.step, record.source == kTurnNoise},
                  {gain * residual.score, gain * residual.information});
    }
    records_.pop_front();
  }
  if (online) noise_ = learner_.noise();
}

void JointFilter::finish() {
  filter_.cut();
  while (filter_.segments() > 0) settle();
}

SparseEstimate JointFilter::sparse_estimate() const {
  const bool open = options_.learning == JointOptions::Learning::kOnline;
  return under_sparse_prior(filter_, calibration_of(options_.guess), open ? prior_deviations_ : Calibration{});
}

models::RobotModel JointFilter::model() const {
  models::RobotModel model = options_.guess;
  if (!learns()) return model;
  Calibration calibration{};
  for (std::size_t term = 0; term < kTerms; ++term) calibration[term] = filter_.mean(state_of(term));
  set_calibration(model, calibration);
  learner_.noise().write_to(model);
  return model;
}

Vec2 JointFilter::likeliest_mount() const {
  const Calibration as_guessed = sparse_estimate().as_guessed;
  const Calibration guess = calibration_of(options_.guess);
  const auto likeliest = [&](Term term) { return as_guessed[term] > 0.5 ? guess[term] : filter_.mean(state_of(term)); };
  return {likeliest(kSensorX), likeliest(kSensorY)};
}

LandmarkMap JointFilter::learned_landmarks() const {
  // What was seen but once or twice, with no id, may have been nothing.
  constexpr std::size_t kFewestSightings = 3;
  LandmarkMap landmarks;
  for (const auto& [landmark, state] : landmark_states_) {
    const auto seen = sightings_.find(landmark);
    const bool named = !options_.extend_map || landmark < options_.first_new_id || reference_ != nullptr;
    if (named || (seen != sightings_.end() && seen->second >= kFewestSightings))
      landmarks[landmark] = {filter_.mean(state), filter_.mean(state + 1)};
  }
  return landmarks;
}

JointSolution JointFilter::solution() const {
  std::array<Calibration, kTerms> covariance{};
  for (std::size_t a = 0; a < kTerms; ++a) {
    for (std::size_t b = 0; b < kTerms; ++b) covariance[a][b] = filter_.covariance(state_of(a), state_of(b));
  }
  return {smoothed_,
          model(),
          covariance,
          prior_deviations_,
          learns() ? learner_.noise() : noise_,
          learner_.information(),
          learned_landmarks(),
          associations_,
          breaks_,
          misfits_,
          sparse_estimate().as_guessed};
}

}  // namespace driftlab::landmarks
