#include "driftlab/landmarks/joint/triangulation.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

constexpr std::size_t kMostSights = 40;
constexpr std::size_t kFewestSights = 5;
constexpr int kPlaces = 360;
/// The poses of earlier sights are taken to be off by this share of their distance from the latest.
constexpr double kOdometryDrift = 0.03;

}  // namespace

std::optional<Vec2> Triangulation::agreed_place(const std::vector<Sight>& sights) {
  const Sight& last = sights.back();
  const double baseline = (last.from.position - sights.front().from.position).norm();
  const models::ErrorMixture errors{0.05};
  // The places that the latest measurement allows: round its circle, or along its ray.
  std::vector<std::pair<double, Vec2>> places;
  for (int i = 0; i < kPlaces; ++i) {
    const double share = static_cast<double>(i) / kPlaces;
    const Vec2 place =
        last.range
            ? last.from * (unit_vector(Angle(kTwoPi * share)) * last.range->value)
            : last.from * (unit_vector(Angle(last.bearing.value().value)) * baseline * std::pow(1000, share) * 0.1);
    double log_weight = 0;
    for (const Sight& sight : sights) {
      const Vec2 seen = sight.from.inverse() * place;
      const double drift = square(kOdometryDrift * (sight.from.position - last.from.position).norm());
      if (const auto& z = sight.range)
        log_weight += std::log(errors.density(square(z->value - seen.norm()) / (2 * square(z->deviation) + drift)));
      if (const auto& z = sight.bearing) {
        const double variance = 2 * square(z->deviation) + drift / std::max(seen.dot(seen), 1e-9);
        log_weight += std::log(errors.density(square(Angle(z->value) - seen.direction()) / variance));
      }
    }
    places.emplace_back(log_weight, place);
  }
  const auto [most, best] =
      *std::max_element(places.begin(), places.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  // A straight drive leaves a mirror image, which has to be ruled out too.
  const double near = 0.3 * (best - last.from.position).norm();
  for (const auto& [log_weight, place] : places) {
    if (log_weight > most - 8 && (place - best).norm() >= near) return std::nullopt;
  }
  return best;
}

std::optional<Vec2> Triangulation::add(const Pose& sensor_pose, const models::SensorParameters& sensor,
                                       const models::Observation& observation) {
  const models::ObservationModel model(sensor, observation);
  const Sight sight{sensor_pose, model.range(), model.bearing()};
  if (sight.range && sight.bearing)
    return sensor_pose * (unit_vector(Angle(sight.bearing->value)) * sight.range->value);

  std::vector<Sight>& sights = waiting_[observation.landmark];
  // Another from the same spot adds nothing. As the baseline grows, so does the spacing.
  if (!sights.empty()) {
    const double baseline = (sights.back().from.position - sights.front().from.position).norm();
    const double spacing = std::max(sight.range ? sight.range->deviation / 2 : 0.01, baseline / kMostSights);
    if ((sensor_pose.position - sights.back().from.position).norm() < spacing) return std::nullopt;
  }
  if (sights.size() == kMostSights) sights.erase(sights.begin());
  sights.push_back(sight);
  const auto place = sights.size() < kFewestSights ? std::nullopt : agreed_place(sights);
  if (place) waiting_.erase(observation.landmark);
  return place;
}

}  // namespace driftlab::landmarks
