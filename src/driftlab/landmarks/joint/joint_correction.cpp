// The joint filter's handling of observations.

#include <algorithm>

#include "driftlab/landmarks/joint/joint_filter.hpp"

namespace driftlab::landmarks {
namespace {

using Seen = models::Observation::Kind;

constexpr double kLeastVariance = 1e-12;
/// An unnamed observation is of a new landmark if its squared Mahalanobis distance from every other exceeds this.
constexpr double kNewLandmarkDistance = 25;

models::VarianceTerms scaled(models::VarianceTerms terms, double factor) {
  for (double& term : terms) term *= factor;
  return terms;
}

}  // namespace

JointFilter::Match JointFilter::match(const models::Observation& observation, int landmark, Vec2 position) const {
  const auto learned = observation.kind == Seen::kFix ? landmark_states_.end() : landmark_states_.find(landmark);
  Vec2 offset;
  if (learned != landmark_states_.end()) {
    const Vec2 mean{filter_.mean(learned->second), filter_.mean(learned->second + 1)};
    position = reference_ != nullptr ? reference_->landmarks.at(landmark) : mean;
    offset = mean - position;
  }
  Match match{landmark, observation.kind == Seen::kFix ? 0 : std::max((position - pose_.position).norm(), 1e-3)};
  for (LinearMeasurement& linear : linearise_observation(pose_, model_.sensor, observation, position)) {
    Innovation innovation;
    innovation.value = linear.error - offset_from_point(linear.jacobian) - linear.by_landmark.dot(offset);
    if (learned != landmark_states_.end()) {
      linear.jacobian.push_back({learned->second, linear.by_landmark.x});
      linear.jacobian.push_back({learned->second + 1, linear.by_landmark.y});
    }
    const double white = std::max(models::variance(noise_.terms[linear.source], linear.features), kLeastVariance);
    const double bias_variance = models::variance(noise_.terms[bias_of(linear.source)], linear.features);

    // Its bias is kept in units of the bias's deviation, which changes with the range.
    double error = innovation.value;
    bayes::SparseVector jacobian = linear.jacobian;
    double kept = 0;
    if (const auto bias = biases_.peek(landmark, match.innovations.size(), linear.source, match.distance, viewpoint_)) {
      kept = bias->kept;
      jacobian.push_back({bias->state, kept});
      error -= kept * filter_.mean(bias->state);
    }
    innovation.variance = filter_.covariance(jacobian, jacobian) + white + (1 - square(kept)) * bias_variance;
    if (reference_ != nullptr) {
      error = linear.error;
      innovation.variance = white + bias_variance;
    }
    const double squared = square(error) / innovation.variance;
    match.squared_distance += squared;
    match.inlier_density *= std::exp(-squared / 2) / std::sqrt(kTwoPi * innovation.variance);
    const double width = innovation.variance + square(models::ErrorMixture::kOutlierWidth) * (white + bias_variance);
    match.outlier_density *= std::sqrt(width) / (kPi * (width + square(error)));
    innovation.outlier_variance = (width + square(error)) / 2;
    innovation.linear = std::move(linear);
    match.innovations.push_back(std::move(innovation));
  }
  match.inlier_density *= 1 - noise_.outlier_rate;
  match.outlier_density *= noise_.outlier_rate;
  return match;
}

double JointFilter::absorb(Match match) {
  const double density = match.inlier_density + match.outlier_density + 1e-300;
  const double inlier = match.inlier_density / density;
  if (!options_.noise_known) learner_.add_observation(1 - inlier);
  outlier_share_ += (1 - inlier - outlier_share_) / 10;
  if (inlier > 0.5 && outlier_share_ < 0.25) last_fitting_step_ = steps_;
  if (inlier > 0.5 && landmark_states_.contains(match.landmark)) ++sightings_[match.landmark];
  const std::vector<double> before = means();

  for (std::size_t i = 0; i < match.innovations.size(); ++i) {
    Innovation& innovation = match.innovations[i];
    LinearMeasurement& linear = innovation.linear;
    for (const auto& [state, value] : linear.jacobian)
      innovation.value -= value * (filter_.mean(state) - before[state]);
    if (learns()) {
      const auto [state, kept] = biases_.find(match.landmark, i, linear.source, match.distance, viewpoint_, filter_);
      filter_.combine(state, {{state, kept}});
      filter_.mean(state) *= kept;
      disturb({{state, 1}}, bias_of(linear.source), scaled(linear.features, 1 - square(kept)));
      linear.jacobian.push_back({state, 1});
      innovation.value -= filter_.mean(state);
    }
    const double white = std::max(models::variance(noise_.terms[linear.source], linear.features), kLeastVariance);
    const double widened = 1 / (inlier / innovation.variance + (1 - inlier) / innovation.outlier_variance);
    const double extra = std::max(widened - innovation.variance, 0.0);
    filter_.update(linear.jacobian, innovation.value, white + extra);
    records_.push_back(
        {linear.source, noise_.terms[linear.source], scaled(linear.features, 1 + extra / white), steps_});
    if (i == 0) {
      const double metres = linear.source == kBearingNoise ? match.distance : 1;
      const double persistent =
          models::variance(noise_.terms[bias_of(linear.source)], linear.features) * square(metres);
      persistent_variance_ += (persistent - persistent_variance_) / 20;
    }
    ++measurements_;
  }
  return std::log(density);
}

bool JointFilter::add_landmark(const models::Observation& observation, int landmark) {
  if (landmark_states_.size() == kMostLearnedLandmarks) return false;
  std::optional<Vec2> position;
  if (reference_ == nullptr) {
    position = triangulation_.add(pose_ * Pose{model_.sensor.mount(), {}}, model().sensor, observation);
  } else if (reference_->landmarks.contains(landmark)) {
    position = reference_->landmarks.at(landmark);
  }
  if (!position) return false;
  // The prior is so wide that the observations alone place it.
  const bool at_once = reference_ != nullptr || (observation.range && observation.bearing);
  const double deviation = (at_once ? 10 : 0.3) * (*position - pose_.position).norm() + (at_once ? 10 : 0);
  landmark_states_[landmark] = filter_.size();
  for (const double mean : {position->x, position->y}) {
    disturb({{filter_.add_state(mean), 1}},
            square(deviation) + filter_.covariance(kStateX, kStateX) + filter_.covariance(kStateY, kStateY));
  }
  return true;
}

std::optional<JointFilter::Match> JointFilter::associate(const models::Observation& observation,
                                                         const std::vector<int>& taken, double& log_likelihood) const {
  std::optional<Match> best;
  double inliers = 0;
  double all = 1e-300;
  double count = 0;
  const auto consider = [&](int landmark, Vec2 position) {
    Match candidate = match(observation, landmark, position);
    all += candidate.inlier_density + candidate.outlier_density;
    ++count;
    if (std::find(taken.begin(), taken.end(), landmark) != taken.end()) return;
    inliers += candidate.inlier_density;
    const auto density = [](const Match& m) { return m.inlier_density + m.outlier_density; };
    if (!best || density(candidate) > density(*best)) best = std::move(candidate);
  };
  for (const auto& [landmark, position] : options_.landmarks) consider(landmark, position);
  for (const auto& [landmark, state] : landmark_states_) consider(landmark, {});
  log_likelihood = std::log(all / std::max(count, 1.0));
  if (best) {
    // That it is of another landmark makes it an outlier of this one.
    best->outlier_density += std::max(inliers - best->inlier_density, 0.0);
  }
  return best;
}

double JointFilter::correct_unnamed(const models::Observation& observation, std::vector<int>& taken) {
  double log_likelihood = 0;
  auto best = associate(observation, taken, log_likelihood);
  const bool unlike_any = !best || best->squared_distance > kNewLandmarkDistance;
  if (unlike_any && options_.extend_map && observation.range && observation.bearing) {
    const int landmark =
        std::max(options_.first_new_id, landmark_states_.empty() ? 0 : landmark_states_.rbegin()->first + 1);
    if (add_landmark(observation, landmark)) best = match(observation, landmark, {});
    log_likelihood = 0;
  }
  const bool fits = best && best->inlier_density > best->outlier_density;
  if (fits) taken.push_back(best->landmark);
  associations_.push_back(best && best->squared_distance <= kNewLandmarkDistance ? std::optional(best->landmark)
                                                                                 : std::nullopt);
  if (best) absorb(std::move(*best));
  return log_likelihood;
}

double JointFilter::correct(const models::Observation& observation, std::vector<int>& taken) {
  choose_point();
  if (observation.kind == Seen::kUnnamed) return correct_unnamed(observation, taken);
  const bool is_new = observation.kind == Seen::kUnmapped && !landmark_states_.contains(observation.landmark);
  if (is_new && !add_landmark(observation, observation.landmark)) return 0;
  const double log_likelihood = absorb(match(observation, observation.landmark, observation.position));
  return is_new ? 0 : log_likelihood;
}

/// An update moves the estimate, and a turn of the whole world about any point then means other errors in x and y.
/// Unless the covariance follows, the filter comes to believe that it has measured that turn. This is the invariant
/// EKF's correction.
void JointFilter::keep_rotation_unobserved(const std::vector<double>& before) {
  const auto follow = [&](std::size_t x) {
    if (x + 1 >= before.size()) return;
    filter_.combine(x, {{x, 1}, {kStateHeading, before[x + 1] - filter_.mean(x + 1)}});
    filter_.combine(x + 1, {{x + 1, 1}, {kStateHeading, filter_.mean(x) - before[x]}});
  };
  follow(kStateX);
  for (const auto& [landmark, state] : landmark_states_) follow(state);
}

/// Likewise, moving the sensor forwards and the axle back shows only when the robot turns, and not when its estimated
/// heading is corrected.
void JointFilter::keep_mount_unobserved(double heading_before) {
  const Vec2 change = unit_vector(Angle(heading_before)) - unit_vector(Angle(filter_.mean(kStateHeading)));
  filter_.combine(kStateX, {{kStateX, 1}, {state_of(kSensorX), change.x}, {state_of(kSensorY), -change.y}});
  filter_.combine(kStateY, {{kStateY, 1}, {state_of(kSensorX), change.y}, {state_of(kSensorY), change.x}});
}

}  // namespace driftlab::landmarks
