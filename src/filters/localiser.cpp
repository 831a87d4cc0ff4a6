#include "filters/localiser.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace driftlab {
namespace {

constexpr std::size_t kSearchParticles = 20000;

/// Misfit is the running mean of -log(density of a reading, in units of its deviation): 1.4 for normal errors and a
/// sharp pose, and 7 or more for outliers.
constexpr double kUsualMisfit = 1.4;
constexpr double kDoubtfulMisfit = 4.5;
constexpr double kWorstMisfit = 10;
constexpr double kMisfitReadings = 6;

/// A rival has to overcome these odds against the robot having been lost ...
constexpr double kRivalLogOdds = -12;
/// ... on this many different landmarks, so that one misread marker cannot move the robot ...
constexpr std::size_t kRivalLandmarks = 3;
/// ... within this many sightings.
constexpr std::size_t kRivalSightings = 40;

/// A step may be stretched by one of these factors. The odds for the first are the share of recent steps that were
/// stretched, so chance seldom stretches a good model, and each further rung is less likely again.
constexpr std::array kStretches{3.0, 9.0, 27.0};
constexpr double kRareStretch = 0.01;
constexpr double kStretchMemory = 5;  // steps
constexpr double kRungLogOdds = -1;
/// A stretched step has to end with the sightings fitting. If they contradict each other, the fault is the sensor's.
constexpr double kStretchedMisfit = 3.5;

double count_readings(const std::vector<SightingModel>& sightings) {
  double readings = 0;
  for (const SightingModel& sighting : sightings) readings += (sighting.range() ? 1 : 0) + (sighting.bearing() ? 1 : 0);
  return readings;
}

}  // namespace

Localiser::Localiser(const LocaliserOptions& options, Random random)
    : options_(options),
      random_(random),
      filter_(first_cloud()),
      blind_(!options.start),
      searching_(blind_),
      reach_(options.map.size().norm()) {}

ParticleFilter Localiser::first_cloud() {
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

ParticleFilter Localiser::search(const std::vector<SightingModel>& sightings) {
  const Box area = options_.map.grown(std::max(reach_, 1.0) / 3);
  // Any of the sightings may be an outlier, so each gives its share of the poses.
  return {std::max(kSearchParticles, options_.particles),
          [&] { return sightings[random_.index(sightings.size())].sample_pose(area, random_); }};
}

double Localiser::advance(const MotionModel& motion, const std::vector<SightingModel>& sightings) {
  // One reading cannot show whether it or the motion is at fault.
  const double readings = count_readings(sightings);
  const bool may_stretch = options_.stretch && !searching_ && readings > 1;
  if (may_stretch) before_ = filter_.cloud();
  double best_score = filter_.step(motion, sightings, random_).log_total_weight;
  double best_stretch = 1;
  if (!may_stretch) return best_stretch;

  double log_odds = std::log(kRareStretch + stretch_rate_);
  for (const double stretch : kStretches) {
    if (log_odds - kUsualMisfit * readings < best_score) break;  // Not even a good fit could win.
    ParticleFilter retry(before_);
    const double log_fit = retry.step(motion.widened(stretch), sightings, random_).log_total_weight;
    if (log_odds + log_fit > best_score && -log_fit < kStretchedMisfit * readings) {
      filter_ = std::move(retry);
      best_score = log_odds + log_fit;
      best_stretch = stretch;
    }
    log_odds += kRungLogOdds;
  }
  stretch_rate_ += ((best_stretch > 1 ? 1 : 0) - stretch_rate_) / kStretchMemory;
  return best_stretch;
}

bool Localiser::narrowed_down() const {
  // Ranges alone tell the heading only once the robot has moved.
  const CloudSummary& belief = filter_.summary();
  return std::sqrt(belief.covariance.trace()) < 0.05 * reach_ &&
         (belief.heading_agreement > 0.7 || searched_distance_ > 0.1 * reach_);
}

void Localiser::judge_fit(const std::vector<SightingModel>& sightings, double log_fit) {
  const double readings = count_readings(sightings);
  misfit_ += (std::min(-log_fit / readings, kWorstMisfit) - misfit_) * (1 - std::exp(-readings / kMisfitReadings));
}

bool Localiser::contest(const MotionModel& motion, const std::vector<SightingModel>& models,
                        const std::vector<Sighting>& sightings) {
  if (misfit_ < kDoubtfulMisfit) {
    rival_.reset();
    rest_ = defeats_ = 0;
    return false;
  }
  const bool fresh = !rival_;
  if (fresh) {
    rest_ -= std::min(rest_, sightings.size());
    if (rest_ > 0 || sightings.empty()) return false;
    rival_ = Rival{search(models), kRivalLogOdds, 0, {}};
  }
  Rival& rival = *rival_;
  rival.log_odds += rival.filter.step(fresh ? MotionModel() : motion, models, random_).log_total_weight -
                    filter_.summary().log_total_weight;
  rival.sightings += sightings.size();
  for (const Sighting& sighting : sightings) rival.landmarks.insert(sighting.landmark);

  const bool ahead = rival.log_odds > 0;
  if (ahead && rival.landmarks.size() >= std::min(kRivalLandmarks, options_.landmarks)) return true;
  if (!ahead && rival.sightings >= kRivalSightings) {
    // The fault is in the model and not in the pose. Searches are costly, so try ever more rarely.
    rest_ = kRivalSightings * std::min<std::size_t>(defeats_++, 8);
    rival_.reset();
  }
  return false;
}

LocaliserReport Localiser::step(const MotionModel& motion, const SensorParameters& sensor,
                                const std::vector<Sighting>& sightings) {
  LocaliserReport report;
  std::vector<SightingModel> models;
  models.reserve(sightings.size());
  for (const Sighting& sighting : sightings) {
    report.log_likelihood += models.emplace_back(sensor, sighting).log_normaliser();
    if (blind_) reach_ = std::max(reach_, sighting.range.value_or(0));
  }

  const bool first_sight = blind_ && !sightings.empty();
  if (first_sight) {
    filter_ = search(models);
    blind_ = false;
  }
  report.stretch = advance(first_sight ? MotionModel() : motion, models);
  const double log_fit = filter_.summary().log_total_weight;
  report.log_likelihood += log_fit;
  if (!sightings.empty()) judge_fit(models, log_fit);
  report.doubtful = misfit_ >= kDoubtfulMisfit;

  if (options_.recover && contest(motion, models, sightings)) {
    filter_ = std::move(rival_->filter);
    rival_.reset();
    misfit_ = searched_distance_ = 0;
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

}  // namespace driftlab
