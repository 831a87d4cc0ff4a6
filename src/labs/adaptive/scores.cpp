#include "labs/adaptive/scores.hpp"

#include <fmt/core.h>

#include <cmath>

namespace driftlab::adaptive_lab {

std::optional<std::string> doubt_of(const Comparison& comparison, const Scores& scores) {
  if (comparison.moments().back().filters[kAdaptive].report.searching)
    return "The run ended before the observations had narrowed the pose down to one place.";
  if (!scores.misfit) return std::nullopt;
  return fmt::format(
      "The estimate misses the observations by {:.3g} m on average, so it is not to be trusted. "
      "Check the landmarks' positions, the units and the clock.",
      scores.mean_innovation[kAdaptive].value_or(0));
}

void Scorer::add_step(const Comparison& comparison, std::size_t step) {
  const Moment& moment = comparison.moments()[step];
  const Snapshot& adaptive = moment.filters[kAdaptive];
  scores_.relocations += adaptive.report.relocated ? 1 : 0;
  if (moment.time < scores_.from) return;
  const double duration = moment.control.duration;
  const std::vector<models::Observation>& observations = comparison.recording().steps[step].sightings;
  const auto count = static_cast<double>(observations.size());
  for (std::size_t contender = 0; contender < comparison.contenders(); ++contender) {
    const Snapshot& snapshot = moment.filters[contender];
    errors_[contender].add_square(snapshot.error, duration);
    innovations_[contender].add(snapshot.innovation, count);
    if (count > 0) likelihoods_[contender].add(snapshot.report.log_likelihood / count, count);
  }
  covered_.add(adaptive.error ? 1 : 0, duration);
  distances_.add(adaptive.distance, count);
  const bayes::CloudSummary& belief = adaptive.report.belief;
  claimed_.add(belief.covariance.trace(), duration);
  if (const auto truth = pose_at(comparison.recording().truth, moment.time))
    inside_.add(belief.covariance.squared_distance(truth->position - belief.mean.position) < square(kEllipse95) ? 1 : 0,
                duration);
  dead_reckoning_.add_square(moment.dead_reckoning_error, duration);
}

std::optional<double> Scorer::smoothed_rmse(const Comparison& comparison) const {
  Mean errors;
  for (std::size_t i = 0; i < std::min(comparison.moments().size(), comparison.smoothed().size()); ++i) {
    const Moment& moment = comparison.moments()[i];
    if (const auto truth = pose_at(comparison.recording().truth, moment.time); truth && moment.time >= scores_.from)
      errors.add_square((comparison.smoothed()[i].pose.position - truth->position).norm(), moment.control.duration);
  }
  return errors.root();
}

const Scores& Scorer::score(const Comparison& comparison, double from) {
  const Recording& recording = comparison.recording();
  if (from > recording.duration) from = 0;
  if (from != scores_.from) *this = {};
  scores_.from = from;
  if (steps_ == comparison.moments().size()) return scores_;
  while (steps_ < comparison.moments().size()) add_step(comparison, steps_++);

  for (std::size_t contender = 0; contender < kContenders; ++contender) {
    scores_.rmse[contender] = errors_[contender].root();
    scores_.mean_innovation[contender] = innovations_[contender].mean();
    scores_.log_likelihood[contender] = likelihoods_[contender].mean();
  }

  scores_.dead_reckoning_rmse = dead_reckoning_.root();
  scores_.claimed_rmse = claimed_.root();
  scores_.coverage = inside_.mean();
  scores_.truth_share = covered_.mean().value_or(0);
  // A simulation's map and units are right, however noisy it is. In real logs that fit, innovations are 1% to 3%.
  scores_.misfit = !recording.simulated() &&
                   scores_.mean_innovation[kAdaptive].value_or(0) > 0.1 * distances_.mean().value_or(HUGE_VAL);
  return scores_;
}

Usage::Usage(const Recording& recording) : steps(recording.steps.size()) {
  if (recording.steps.empty()) return;
  const double duration = recording.steps.back().to;
  double squared_ranges = 0;
  for (const models::Step& step : recording.steps) {
    const models::Control control = recording.odometry.between(step.from, step.to);
    const models::VarianceTerms features = models::motion_noise_features(control);
    motion_features[0] += features[0] / duration;
    motion_features[1] += features[1] / duration;
    speed += control.distance / duration;
    turn_rate += control.turn / duration;
    absolute_turn_rate += std::abs(control.turn) / duration;
    for (const models::Observation& observation : step.sightings) {
      ++observations;
      fixes += observation.kind == models::Observation::Kind::kFix ? 1 : 0;
      ranges += observation.range ? 1 : 0;
      bearings += observation.bearing ? 1 : 0;
      squared_ranges += square(observation.range.value_or(0));
    }
  }
  if (ranges > 0) range_features[1] = squared_ranges / static_cast<double>(ranges);
}

bool Usage::can_learn(const ModelField& field) const {
  using Wanted = ModelField::Needs;
  if (field.needs == Wanted::kFixes) return fixes > 0;
  const bool needs_ranges = field.needs == Wanted::kRanges || field.needs == Wanted::kBoth;
  const bool needs_bearings = field.needs == Wanted::kBearings || field.needs == Wanted::kBoth;
  return (!needs_ranges || ranges > 0) && (!needs_bearings || bearings > 0);
}

double Usage::turn_drift(const models::MotionParameters& motion) const {
  return (motion.turn_scale - 1) * turn_rate + motion.turn_offset + motion.veer * speed;
}

std::vector<ModelField> Usage::overall_fields() const {
  const std::string group = "As it acts on this run";
  const auto total = [&](const char* key, const char* label, const char* unit,
                         models::VarianceTerms models::MotionParameters::*noise) {
    const auto value = [noise, at = motion_features](const models::RobotModel& m) {
      return models::variance(m.motion.*noise, at);
    };
    return ModelField{group, key, label, unit, "", value, /*logarithmic=*/true};
  };
  const auto speed_drift = [*this](const models::RobotModel& m) {
    return (m.motion.speed_scale - 1) * speed + m.motion.speed_offset + m.motion.turn_drag * absolute_turn_rate;
  };
  const auto range_deviation = [*this](const models::RobotModel& m) {
    return std::sqrt(models::variance(m.sensor.range_noise, range_features));
  };
  return {total("forward_variance", "Forward variance", "m²/s", &models::MotionParameters::forward_noise),
          total("turn_variance", "Turn variance", "rad²/s", &models::MotionParameters::turn_noise),
          total("slip_variance", "Slip variance", "m²/s", &models::MotionParameters::slip_noise),
          {group, "speed_drift", "Speed drift", "m/s", "", speed_drift},
          {group, "turn_drift", "Turn drift", "rad/s", "",
           [*this](const models::RobotModel& m) { return turn_drift(m.motion); }},
          {group, "range_deviation", "Noise of a range", "m", "", range_deviation, true, ModelField::Needs::kRanges}};
}

std::vector<ModelField> Usage::all_fields() const {
  std::vector<ModelField> fields = overall_fields();
  fields.insert(fields.end(), model_fields().begin(), model_fields().end());
  // Where the speed hardly changes, only this mix of the speed's scale and offset is known.
  const auto distance_scale = [*this](const models::RobotModel& m) {
    return m.motion.speed_scale + m.motion.speed_offset * speed / (motion_features[0] + 1e-12);
  };
  fields.push_back({"Odometry on this run", "distance_scale", "Distance scale", "", "", distance_scale});
  std::erase_if(fields, [&](const ModelField& field) { return !can_learn(field); });
  return fields;
}

}  // namespace driftlab::adaptive_lab
