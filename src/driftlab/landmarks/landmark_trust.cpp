#include "driftlab/landmarks/landmark_trust.hpp"

#include <algorithm>

#include "driftlab/landmarks/joint/linearisation.hpp"

namespace driftlab::landmarks {
namespace {

constexpr double kSecondsInView = 5;
constexpr int kFewestDissents = 5;

bool is_mapped(const models::Observation& observation) {
  return observation.kind == models::Observation::Kind::kMapped;
}

bool could_be_seen(const models::Observation& observation, const bayes::CloudSummary& belief,
                   const models::SensorParameters& sensor) {
  constexpr double kGate = 25;
  const auto measurements = linearise_observation(belief.mean, sensor, observation, observation.position);
  return std::all_of(measurements.begin(), measurements.end(), [&](const LinearMeasurement& each) {
    const bool range = each.source == kRangeNoise;
    const double variance = models::variance(range ? sensor.range_noise : sensor.bearing_noise, each.features) +
                            each.by_landmark.dot(each.by_landmark) * belief.covariance.trace() +
                            (range ? 0 : belief.heading_variance);
    return square(each.error) < kGate * variance;
  });
}

}  // namespace

models::Step LandmarkTrust::screen(models::Step step, const bayes::CloudSummary& predicted,
                                   const models::SensorParameters& sensor) {
  for (const models::Observation& observation : step.sightings) {
    if (!is_mapped(observation)) continue;
    Record& record = records_[observation.landmark];
    record.time = step.to;
    record.fitted = could_be_seen(observation, predicted, sensor);
  }
  if (step.sightings.empty()) return step;
  int fitting = 0;
  int missing = 0;
  for (const auto& [landmark, record] : records_) {
    if (record.time > step.to - kSecondsInView) ++(record.fitted ? fitting : missing);
  }
  std::erase_if(step.sightings, [&](const models::Observation& observation) {
    if (!is_mapped(observation)) return false;
    Record& record = records_[observation.landmark];
    if (fitting >= 2 && fitting > missing) ++(record.fitted ? record.agreements : record.dissents);
    return distrusts(observation);
  });
  return step;
}

bool LandmarkTrust::distrusts(const models::Observation& observation) const {
  const auto found = records_.find(observation.landmark);
  return is_mapped(observation) && found != records_.end() && found->second.dissents >= kFewestDissents &&
         found->second.dissents > 2 * found->second.agreements;
}

}  // namespace driftlab::landmarks
