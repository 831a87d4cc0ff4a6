#include "labs/adaptive/scores.hpp"

#include <cmath>

namespace driftlab::adaptive {
namespace {

class Mean {
 public:
  void add(std::optional<double> value, double weight) {
    if (!value) return;
    sum_ += *value * weight;
    weight_ += weight;
  }
  void add_square(std::optional<double> value, double weight) {
    if (value) add(square(*value), weight);
  }
  [[nodiscard]] std::optional<double> mean() const {
    return weight_ > 0 ? std::optional(sum_ / weight_) : std::nullopt;
  }
  [[nodiscard]] std::optional<double> root() const {
    return weight_ > 0 ? std::optional(std::sqrt(sum_ / weight_)) : std::nullopt;
  }

 private:
  double sum_ = 0;
  double weight_ = 0;
};

}  // namespace

Scores score(const Comparison& comparison, double from) {
  const Recording& recording = comparison.recording();
  if (from > recording.duration) from = 0;
  std::array<Mean, kContenders> errors, misses, likelihoods;
  Mean smoothed, dead_reckoning, covered, distances;
  Scores scores;
  scores.from = from;
  for (std::size_t i = 0; i < comparison.moments().size(); ++i) {
    const Moment& moment = comparison.moments()[i];
    scores.relocations += moment.filters[kAdaptive].report.relocated ? 1 : 0;
    if (moment.time < from) continue;
    const double duration = moment.control.duration;
    const auto sightings = static_cast<double>(recording.steps[i].sightings.size());
    for (std::size_t contender = 0; contender < comparison.contenders(); ++contender) {
      const Snapshot& snapshot = moment.filters[contender];
      errors[contender].add_square(snapshot.error, duration);
      misses[contender].add(snapshot.miss, sightings);
      if (sightings > 0) likelihoods[contender].add(snapshot.report.log_likelihood / sightings, sightings);
    }
    covered.add(moment.filters[kAdaptive].error ? 1 : 0, duration);
    for (const Sighting& sighting : recording.steps[i].sightings) {
      const double estimated = (sighting.position - moment.filters[kAdaptive].report.belief.mean.position).norm();
      distances.add(std::min(sighting.range.value_or(estimated), estimated), 1);
    }
    dead_reckoning.add_square(moment.dead_reckoning_error, duration);
    if (const auto truth = pose_at(recording.truth, moment.time); truth && i < comparison.smoothed().size()) {
      smoothed.add_square((comparison.smoothed()[i].pose.position - truth->position).norm(), duration);
    }
  }
  for (std::size_t contender = 0; contender < kContenders; ++contender) {
    scores.rmse[contender] = errors[contender].root();
    scores.mean_miss[contender] = misses[contender].mean();
    scores.log_likelihood[contender] = likelihoods[contender].mean();
  }
  scores.smoothed_rmse = smoothed.root();
  scores.dead_reckoning_rmse = dead_reckoning.root();
  scores.truth_share = covered.mean().value_or(0);
  // A simulation's map and units are right, however noisy it is. Real logs that fit miss by 1% to 3%.
  scores.misfit =
      !recording.simulated() && scores.mean_miss[kAdaptive].value_or(0) > 0.1 * distances.mean().value_or(0);
  return scores;
}

Usage::Usage(const Recording& recording) {
  if (recording.steps.empty()) return;
  const double duration = recording.steps.back().to;
  double squared_ranges = 0;
  for (const Step& step : recording.steps) {
    const Control control = recording.odometry.between(step.from, step.to);
    const VarianceTerms features = motion_noise_features(control);
    motion_features[0] += features[0] / duration;
    motion_features[1] += features[1] / duration;
    speed += control.distance / duration;
    turn_rate += control.turn / duration;
    absolute_turn_rate += std::abs(control.turn) / duration;
    for (const Sighting& sighting : step.sightings) {
      ++sightings;
      ranges += sighting.range ? 1 : 0;
      bearings += sighting.bearing ? 1 : 0;
      squared_ranges += square(sighting.range.value_or(0));
    }
  }
  if (ranges > 0) range_features[1] = squared_ranges / static_cast<double>(ranges);
}

bool Usage::can_learn(const ModelField& field) const {
  using Needs = ModelField::Needs;
  const bool needs_ranges = field.needs == Needs::kRanges || field.needs == Needs::kBoth;
  const bool needs_bearings = field.needs == Needs::kBearings || field.needs == Needs::kBoth;
  return (!needs_ranges || ranges > 0) && (!needs_bearings || bearings > 0);
}

double Usage::turn_drift(const MotionParameters& motion) const {
  return (motion.turn_scale - 1) * turn_rate + motion.turn_offset + motion.veer * speed;
}

std::vector<ModelField> Usage::overall_fields() const {
  const std::string group = "As it acts on this run";
  const auto total = [&](const char* key, const char* label, const char* unit, VarianceTerms MotionParameters::*noise) {
    const auto value = [noise, at = motion_features](const RobotModel& m) { return variance(m.motion.*noise, at); };
    return ModelField{group, key, label, unit, "", value, /*logarithmic=*/true};
  };
  const auto speed_drift = [*this](const RobotModel& m) {
    return (m.motion.speed_scale - 1) * speed + m.motion.speed_offset + m.motion.turn_drag * absolute_turn_rate;
  };
  const auto range_deviation = [*this](const RobotModel& m) {
    return std::sqrt(variance(m.sensor.range_noise, range_features));
  };
  return {
      total("forward_variance", "Forward variance", "m²/s", &MotionParameters::forward_noise),
      total("turn_variance", "Turn variance", "rad²/s", &MotionParameters::turn_noise),
      total("slip_variance", "Slip variance", "m²/s", &MotionParameters::slip_noise),
      {group, "speed_drift", "Speed drift", "m/s", "", speed_drift},
      {group, "turn_drift", "Turn drift", "rad/s", "", [*this](const RobotModel& m) { return turn_drift(m.motion); }},
      {group, "range_deviation", "Noise of a range", "m", "", range_deviation, true, ModelField::Needs::kRanges}};
}

std::vector<ModelField> Usage::all_fields() const {
  std::vector<ModelField> fields = overall_fields();
  fields.insert(fields.end(), model_fields().begin(), model_fields().end());
  std::erase_if(fields, [&](const ModelField& field) { return !can_learn(field); });
  return fields;
}

}  // namespace driftlab::adaptive
