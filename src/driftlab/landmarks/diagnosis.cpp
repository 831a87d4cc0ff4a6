#include "driftlab/landmarks/diagnosis.hpp"

#include <algorithm>

#include "driftlab/core/statistics.hpp"
#include "driftlab/landmarks/joint/linearisation.hpp"

namespace driftlab::landmarks {
namespace {

constexpr double kMisfitDeviations = 5;
constexpr std::size_t kFewestToJudge = 5;

/// All observations of one landmark, each with the pose that it was made from.
struct Views {
  std::vector<std::pair<Pose, const models::Observation*>> all;

  [[nodiscard]] std::size_t fitting(Vec2 position, const models::SensorParameters& sensor) const {
    const auto fits = [&](const LinearMeasurement& each) {
      const auto& noise = each.source == kRangeNoise ? sensor.range_noise : sensor.bearing_noise;
      return square(each.error) < square(kMisfitDeviations) * models::variance(noise, each.features);
    };
    return static_cast<std::size_t>(std::count_if(all.begin(), all.end(), [&](const auto& view) {
      const auto measurements = linearise_observation(view.first, sensor, *view.second, position);
      return std::all_of(measurements.begin(), measurements.end(), fits);
    }));
  }

  [[nodiscard]] std::optional<Vec2> median_place(const models::SensorParameters& sensor) const {
    std::vector<double> xs;
    std::vector<double> ys;
    for (const auto& [pose, observation] : all) {
      const models::ObservationModel model(sensor, *observation);
      const auto& [range, bearing] = std::pair(model.range(), model.bearing());
      if (!range || !bearing) continue;
      const Vec2 place = pose * (sensor.mount() + unit_vector(Angle(bearing->value)) * range->value);
      xs.push_back(place.x);
      ys.push_back(place.y);
    }
    return xs.empty() ? std::nullopt : std::optional(Vec2{quantile(xs, 0.5), quantile(ys, 0.5)});
  }
};

}  // namespace

std::vector<LandmarkMisfit> misfit_landmarks(const std::vector<models::Step>& steps, const Trajectory& path,
                                             const models::SensorParameters& sensor, const LandmarkMap& landmarks) {
  std::map<int, Views> seen;
  for (std::size_t i = 0; i < std::min(steps.size(), path.size()); ++i) {
    for (const models::Observation& observation : steps[i].sightings) {
      if (observation.kind == models::Observation::Kind::kMapped && landmarks.contains(observation.landmark))
        seen[observation.landmark].all.emplace_back(path[i].pose, &observation);
    }
  }
  std::vector<LandmarkMisfit> misfits;
  for (const auto& [landmark, views] : seen) {
    const std::size_t count = views.all.size();
    const std::size_t fitting = views.fitting(landmarks.at(landmark), sensor);
    if (count >= kFewestToJudge && 2 * fitting < count) misfits.push_back({landmark, count, count - fitting});
  }
  // If most do not fit, it is the path that is wrong.
  if (2 * misfits.size() > seen.size()) return {};

  for (LandmarkMisfit& misfit : misfits) {
    const Views& views = seen.at(misfit.landmark);
    std::size_t most = misfit.observations / 2;
    for (const auto& [other, position] : landmarks) {
      if (const std::size_t fitting = views.fitting(position, sensor); fitting > most) {
        most = fitting;
        misfit.mistaken_for = other;
      }
    }
    const auto place = misfit.mistaken_for ? std::nullopt : views.median_place(sensor);
    if (place && views.fitting(*place, sensor) > most) misfit.seen_at = place;
  }
  return misfits;
}

}  // namespace driftlab::landmarks
