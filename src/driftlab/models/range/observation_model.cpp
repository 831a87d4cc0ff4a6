#include "driftlab/models/range/observation_model.hpp"

#include <algorithm>
#include <cmath>

namespace driftlab::models {
namespace {

constexpr double kLeastSensorVariance = 1e-10;
constexpr double kOutlierVariance = square(ErrorMixture::kOutlierWidth);

double sensor_deviation(const VarianceTerms& noise, const VarianceTerms& features, double inflation = 1) {
  return std::sqrt(std::max(variance(noise, features) * inflation, kLeastSensorVariance));
}

}  // namespace

double range_gain(const SensorParameters& p, double bearing) {
  return std::max(p.range_scale + p.range_tilt * bearing + p.range_bend * bearing * bearing, 0.1);
}

double corrected_bearing(const SensorParameters& p, double measurement) {
  return measurement * (1 - p.bearing_stretch) - p.bearing_offset;
}

double ErrorMixture::inlier_peak() const {
  return (1 - outlier_rate) / std::sqrt(kTwoPi);
}

double ErrorMixture::outlier_peak() const {
  return outlier_rate / (kPi * kOutlierWidth);
}

double ErrorMixture::density(double squared_error) const {
  const double inlier = inlier_peak() * std::exp(-squared_error / 2);
  return inlier + outlier_peak() / (1 + squared_error / kOutlierVariance) + kLeastDensity;
}

double ErrorMixture::outlier_probability(double squared_error) const {
  if (outlier_rate <= 0) return 0;
  return 1 - inlier_peak() * std::exp(-squared_error / 2) / density(squared_error);
}

double ErrorMixture::influence(double squared_error) const {
  const double outlier = outlier_probability(squared_error);
  return 1 - outlier + outlier * 2 / (kOutlierVariance + squared_error);
}

double ErrorMixture::sample(Random& random) const {
  const bool outlier = random.uniform() < outlier_rate;
  return outlier ? kOutlierWidth * std::tan(kPi * (random.uniform() - 0.5)) : random.normal();
}

ObservationModel::ObservationModel(const SensorParameters& parameters, const Observation& observation)
    : landmark_(observation.position),
      mount_(observation.from_mount ? parameters.mount() : Vec2{}),
      errors_{parameters.outlier_rate} {
  const SensorParameters& p = parameters;
  if (observation.kind == Observation::Kind::kFix) {
    range_ = {0, sensor_deviation(p.fix_noise, {1, 0, 0})};
    log_normaliser_ = -std::log(std::sqrt(kTwoPi) * square(range_->deviation));
  }
  if (observation.range) {
    const double gain = range_gain(p, observation.bearing.value_or(0));
    const double deviation =
        sensor_deviation(p.range_noise, range_noise_features(*observation.range), p.range_widening);
    range_ = {(*observation.range - p.range_offset) / gain, deviation / gain};
    log_normaliser_ -= std::log(deviation);
  }
  if (observation.bearing) {
    const double deviation = sensor_deviation(p.bearing_noise, kBearingNoiseFeatures, p.bearing_widening);
    bearing_ = {corrected_bearing(p, *observation.bearing), deviation};
    log_normaliser_ += std::log((1 - p.bearing_stretch) / deviation);
  }
}

void ObservationModel::set_candidates(std::vector<Vec2> candidates, std::size_t landmarks) {
  log_normaliser_ -= std::log(static_cast<double>(landmarks));
  landmark_ = candidates.at(0);
  if (candidates.size() > 1) candidates_ = std::move(candidates);
}

double ObservationModel::log_density(const Pose& pose) const {
  double sum = candidates_.empty() ? density(pose, landmark_) : 0;
  for (const Vec2 candidate : candidates_) sum += density(pose, candidate);
  return log_normaliser_ + std::log(sum);
}

double ObservationModel::density(const Pose& pose, Vec2 landmark) const {
  const Vec2 to_landmark = landmark - pose * mount_;
  double density = 1;
  if (range_) density *= errors_.density(square((range_->value - to_landmark.norm()) / range_->deviation));
  if (bearing_) {
    // The chord of the error's angle, which makes the normal part a von Mises law: smooth all round the circle.
    const double chord = 2 * std::sin(((pose.heading + bearing_->value) - to_landmark.direction()) / 2);
    density *= errors_.density(square(chord / bearing_->deviation));
  }
  return density;
}

Pose ObservationModel::sample_pose(const Box& area, Random& random) const {
  const Vec2 landmark = candidates_.empty() ? landmark_ : candidates_[random.index(candidates_.size())];
  Pose pose;
  if (range_) {
    const Vec2 outward = unit_vector(Angle(random.uniform(-kPi, kPi)));
    pose.position = landmark + outward * (range_->value + range_->deviation * random.normal());
  } else {
    pose.position = {random.uniform(area.low.x, area.high.x), random.uniform(area.low.y, area.high.y)};
  }
  pose.heading =
      bearing_ ? (landmark - pose.position).direction() + (bearing_->deviation * random.normal() - bearing_->value)
               : Angle(random.uniform(-kPi, kPi));
  return {pose * (mount_ * -1), pose.heading};
}

Observation sample_observation(const SensorParameters& parameters, SensorKind kind, const Pose& pose, int landmark,
                               Vec2 position, Random& random) {
  const SensorParameters& p = parameters;
  const ErrorMixture errors{p.outlier_rate};
  const Vec2 to_landmark = position - pose * p.mount();
  Observation observation{landmark, position, std::nullopt, std::nullopt};
  if (kind != SensorKind::kRange) {
    const double error = sensor_deviation(p.bearing_noise, kBearingNoiseFeatures) * errors.sample(random);
    const double bearing = to_landmark.direction() - pose.heading;
    observation.bearing = wrap_angle((bearing + p.bearing_offset + error) / (1 - p.bearing_stretch));
  }
  if (kind != SensorKind::kBearing) {
    const double mean = range_gain(p, observation.bearing.value_or(0)) * to_landmark.norm() + p.range_offset;
    const double error = sensor_deviation(p.range_noise, range_noise_features(mean)) * errors.sample(random);
    observation.range = std::max(mean + error, 0.0);
  }
  return observation;
}

}  // namespace driftlab::models
