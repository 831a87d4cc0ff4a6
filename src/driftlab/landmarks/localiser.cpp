#include "driftlab/landmarks/localiser.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace driftlab::landmarks {
namespace {

constexpr std::size_t kSearchParticles = 20000;

/// The fit is the log density of a measurement, in units of its standard deviation. It is about -1.5 for normal errors
/// and a sharp pose, whatever the sensor, and -7 or less for outliers.
constexpr bayes::LossDetector::Options kLossOptions{.usual = -1.5, .ratio = 3};
constexpr double kWorstFit = -10;
constexpr double kRecentMeasurements = 6;

/// The landmarks that an unnamed observation may be of, with the likeliest first.
std::vector<int> candidate_landmarks(const models::ObservationModel& observation, const std::map<int, Vec2>& landmarks,
                                     const bayes::CloudSummary& before, const models::MotionModel& motion,
                                     bool anywhere) {
  constexpr double kGate = 50;
  constexpr std::size_t kMost = 200;
  const Pose pose = motion.predict(before.mean);
  const models::Motion& noise = motion.deviation();
  const double spread = before.covariance.trace() + square(noise.forward) + square(noise.slip);
  std::vector<std::pair<double, int>> distances;
  for (const auto& [id, position] : landmarks) {
    const Vec2 sight = position - pose * observation.mount();
    double squared = 0;
    if (const auto& z = observation.range())
      squared += square(z->value - sight.norm()) / (square(z->deviation) + spread);
    if (const auto& z = observation.bearing()) {
      squared +=
          square((pose.heading + z->value) - sight.direction()) /
          (square(z->deviation) + before.heading_variance + square(noise.turn) + spread / (sight.dot(sight) + 1e-9));
    }
    distances.emplace_back(squared, id);
  }
  std::sort(distances.begin(), distances.end());
  std::vector<int> ids;
  for (const auto& [squared, id] : distances) {
    if (ids.empty() || (ids.size() < kMost && (anywhere || squared < kGate))) ids.push_back(id);
  }
  return ids;
}

}  // namespace

Localiser::Localiser(const LocaliserOptions& options, Random random)
    : options_(options),
      random_(random),
      filter_(first_cloud()),
      loss_(kLossOptions),
      relocalisation_(options.landmarks),
      blind_(!options.start),
      searching_(blind_),
      reach_(options.map.size().norm()) {}

LandmarkFilter Localiser::first_cloud() {
  return {options_.particles, [this]() -> Pose {
            if (!options_.start) {
              const Box& map = options_.map;
              return {{random_.uniform(map.low.x, map.high.x), random_.uniform(map.low.y, map.high.y)},
                      Angle(random_.uniform(-kPi, kPi))};
            }
            return {options_.start->position + Vec2{random_.normal(), random_.normal()} * options_.start_deviation,
                    options_.start->heading + random_.normal() * options_.start_heading_deviation};
          }};
}

LandmarkFilter Localiser::search(const std::vector<models::ObservationModel>& observations) {
  const Box area = options_.map.grown(std::max(reach_, 1.0) / 3);
  // Any of the observations may be an outlier, so each gives its share of the poses.
  return {std::max(kSearchParticles, options_.particles),
          [&] { return observations[random_.index(observations.size())].sample_pose(area, random_); }};
}

bool Localiser::narrowed_down() const {
  // Ranges alone tell the heading only once the robot has moved.
  const bayes::CloudSummary& belief = filter_.summary();
  return std::sqrt(belief.covariance.trace()) < 0.05 * reach_ &&
         (belief.heading_agreement > 0.7 || searched_distance_ > 0.1 * reach_);
}

void Localiser::restart(const bayes::CloudSummary& belief) {
  const Covariance2& c = belief.covariance;
  const double slope = c.xy / std::max(c.xx, 1e-12);
  filter_ = {options_.particles, [&]() -> Pose {
               const double x = std::sqrt(c.xx) * random_.normal();
               const double y = slope * x + std::sqrt(std::max(c.yy - slope * c.xy, 0.0)) * random_.normal();
               return {belief.mean.position + Vec2{x, y},
                       belief.mean.heading + std::sqrt(belief.heading_variance) * random_.normal()};
             }};
  loss_.restart();
  relocalisation_.stand_down();
  blind_ = searching_ = false;
}

std::vector<models::ObservationModel> Localiser::take(const std::vector<models::Observation>& observations,
                                                      const models::SensorParameters& sensor,
                                                      const models::MotionModel& motion) {
  using Kind = models::Observation::Kind;
  std::vector<models::ObservationModel> likelihoods;
  likelihoods.reserve(observations.size());
  used_.clear();
  for (const models::Observation& observation : observations) {
    if (observation.kind == Kind::kUnmapped || (observation.kind == Kind::kUnnamed && options_.positions.empty()))
      continue;
    models::Observation& used = used_.emplace_back(observation);
    models::ObservationModel& likelihood = likelihoods.emplace_back(sensor, observation);
    if (observation.kind != Kind::kUnnamed) continue;
    const std::vector<int> ids = candidate_landmarks(likelihood, options_.positions, filter_.summary(), motion,
                                                     /*anywhere=*/searching_ || loss_.lost());
    std::vector<Vec2> positions;
    positions.reserve(ids.size());
    for (const int id : ids) positions.push_back(options_.positions.at(id));
    used.landmark = ids.front();
    used.position = positions.front();
    likelihood.set_candidates(std::move(positions), options_.positions.size());
  }
  return likelihoods;
}

LocaliserReport Localiser::step(const models::MotionModel& motion, const models::SensorParameters& sensor,
                                const std::vector<models::Observation>& observations) {
  LocaliserReport report;
  const std::vector<models::ObservationModel> likelihoods = take(observations, sensor, motion);
  for (std::size_t i = 0; i < used_.size(); ++i) {
    report.log_likelihood += likelihoods[i].log_normaliser();
    if (blind_) reach_ = std::max(reach_, used_[i].range.value_or(0));
  }

  const bool first_sight = blind_ && !used_.empty();
  if (first_sight) {
    filter_ = search(likelihoods);
    blind_ = false;
  }
  if (options_.stretch && !searching_) {
    report.stretch = inflation_.step(filter_, motion, likelihoods, random_);
  } else {
    filter_.step(first_sight ? models::MotionModel() : motion, likelihoods, random_);
  }
  const double log_fit = filter_.summary().log_total_weight;
  report.log_likelihood += log_fit;

  if (const double count = count_measurements(likelihoods); count > 0)
    loss_.add(std::max(log_fit / count, kWorstFit), 1 - std::exp(-count / kRecentMeasurements));
  report.doubtful = loss_.lost();
  if (!options_.recover || !loss_.lost()) {
    relocalisation_.stand_down();
  } else if (auto better = relocalisation_.step(
                 {motion, used_, likelihoods, log_fit}, [&] { return search(likelihoods); }, random_)) {
    filter_ = std::move(*better);
    loss_.restart();
    searched_distance_ = 0;
    report.relocated = searching_ = true;
  }

  report.belief = filter_.summary();
  report.searching = searching_;
  if (searching_ && !blind_) {
    searched_distance_ += std::abs(motion.mean().forward);
    if (narrowed_down()) {
      filter_.resample(options_.particles, random_);
      searching_ = false;
    }
  }
  return report;
}

}  // namespace driftlab::landmarks
