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

LocaliserReport Localiser::step(const models::MotionModel& motion, const models::SensorParameters& sensor,
                                const std::vector<models::Observation>& observations) {
  LocaliserReport report;
  std::vector<models::ObservationModel> likelihoods;
  likelihoods.reserve(observations.size());
  for (const models::Observation& observation : observations) {
    report.log_likelihood += likelihoods.emplace_back(sensor, observation).log_normaliser();
    if (blind_) reach_ = std::max(reach_, observation.range.value_or(0));
  }

  const bool first_sight = blind_ && !observations.empty();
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
                 {motion, observations, likelihoods, log_fit}, [&] { return search(likelihoods); }, random_)) {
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
