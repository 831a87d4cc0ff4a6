#include "filters/evidence.hpp"

#include <algorithm>
#include <numeric>

namespace driftlab {
namespace {

/// In the order of Term.
std::array<double*, kTerms> terms_of(RobotModel& model) {
  MotionParameters& m = model.motion;
  SensorParameters& s = model.sensor;
  return {&m.speed_scale, &m.speed_offset, &m.turn_drag,      &m.turn_scale,     &m.turn_offset, &m.veer,
          &m.swing,       &m.current_x,    &m.current_y,      &m.delay,          &s.range_scale, &s.range_offset,
          &s.range_tilt,  &s.range_bend,   &s.bearing_offset, &s.bearing_stretch};
}

double dot(const Calibration& a, const Calibration& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Completes a row from its error on each path, those errors being taken at `calibration`.
void close_row(EvidenceRow& row, const std::vector<double>& errors, const Calibration& calibration) {
  const auto count = static_cast<double>(errors.size());
  const double mean = std::accumulate(errors.begin(), errors.end(), 0.0) / count;
  for (const double error : errors) row.spread += square(error - mean) / count;
  row.observed = mean + dot(row.regressors, calibration);
}

}  // namespace

Calibration calibration_of(RobotModel model) {
  Calibration calibration{};
  const auto terms = terms_of(model);
  for (std::size_t i = 0; i < kTerms; ++i) calibration[i] = *terms[i];
  return calibration;
}

void set_calibration(RobotModel& model, const Calibration& calibration) {
  const auto terms = terms_of(model);
  for (std::size_t i = 0; i < kTerms; ++i) *terms[i] = calibration[i];
}

double EvidenceRow::error(const Calibration& calibration) const {
  return observed - dot(regressors, calibration);
}

void add_motion_evidence(Evidence& evidence, const std::deque<StepRecord>& records, const std::vector<Path>& paths,
                         std::size_t first, std::size_t last, const RobotModel& model) {
  const MotionParameters& p = model.motion;
  std::array<EvidenceRow, 3> rows{};
  std::array<std::vector<double>, 3> errors;
  errors.fill(std::vector<double>(paths.size()));

  for (std::size_t frame = first + 1; frame <= last; ++frame) {
    const StepRecord& record = records[frame];
    // The mean is not linear in the delay: it is linearised here, and each round of EM is a Gauss-Newton step.
    const Control& slope = record.per_second_of_delay;
    const double shift = p.delay - record.delay;
    const Control control{record.control.distance + shift * slope.distance, record.control.turn + shift * slope.turn,
                          record.control.duration};
    const MotionModel motion(p, control);

    Vec2 along;
    for (std::size_t path = 0; path < paths.size(); ++path) {
      const Pose& from = paths[path][frame - 1];
      const Motion seen = motion.explain(from, paths[path][frame]);
      errors[kForward][path] += seen.forward - motion.mean().forward;
      errors[kTurn][path] += seen.turn - motion.mean().turn;
      errors[kSlip][path] += seen.slip - motion.mean().slip;
      along = along + unit_vector(from.heading + seen.turn / 2) * (1 / static_cast<double>(paths.size()));
    }

    Calibration& forward = rows[kForward].regressors;
    forward[kSpeedScale] += control.distance;
    forward[kSpeedOffset] += control.duration;
    forward[kTurnDrag] += std::abs(control.turn);
    forward[kCurrentX] += along.x * control.duration;
    forward[kCurrentY] += along.y * control.duration;
    forward[kDelay] += p.speed_scale * slope.distance + p.turn_drag * (control.turn < 0 ? -slope.turn : slope.turn);
    Calibration& turn = rows[kTurn].regressors;
    turn[kTurnScale] += control.turn;
    turn[kTurnOffset] += control.duration;
    turn[kVeer] += control.distance;
    turn[kDelay] += p.turn_scale * slope.turn + p.veer * slope.distance;
    Calibration& slip = rows[kSlip].regressors;
    slip[kSwing] += control.turn;
    slip[kCurrentX] += along.left().x * control.duration;
    slip[kCurrentY] += along.left().y * control.duration;

    rows[kForward].assumed_variance += square(record.deviation.forward);
    rows[kTurn].assumed_variance += square(record.deviation.turn);
    rows[kSlip].assumed_variance += square(record.deviation.slip);
    const VarianceTerms features = motion_noise_features(record.control);
    for (EvidenceRow& row : rows) {
      for (std::size_t i = 0; i < features.size(); ++i) row.features[i] += features[i];
    }
  }

  const Calibration calibration = calibration_of(model);
  for (const Channel channel : {kForward, kTurn, kSlip}) {
    rows[channel].time = records[last].step.to;
    close_row(rows[channel], errors[channel], calibration);
    evidence[channel].push_back(rows[channel]);
  }
}

void add_sighting_evidence(Evidence& evidence, const Step& step, const std::vector<Path>& paths, std::size_t frame,
                           const RobotModel& model) {
  const Calibration calibration = calibration_of(model);
  const SensorParameters& p = model.sensor;
  std::vector<double> errors(paths.size());
  for (const Sighting& sighting : step.sightings) {
    const double bearing = sighting.bearing.value_or(0);
    if (sighting.range) {
      double mean_distance = 0;
      for (std::size_t path = 0; path < paths.size(); ++path) {
        const double distance = (sighting.position - paths[path][frame].position).norm();
        errors[path] = *sighting.range - (range_gain(p, bearing) * distance + p.range_offset);
        mean_distance += distance / static_cast<double>(paths.size());
      }
      EvidenceRow row{
          .time = step.to, .features = range_noise_features(*sighting.range), .landmark = sighting.landmark};
      row.regressors[kRangeScale] = mean_distance;
      row.regressors[kRangeOffset] = 1;
      row.regressors[kRangeTilt] = mean_distance * bearing;
      row.regressors[kRangeBend] = mean_distance * bearing * bearing;
      close_row(row, errors, calibration);
      evidence[kRange].push_back(row);
    }
    if (sighting.bearing) {
      for (std::size_t path = 0; path < paths.size(); ++path) {
        const Pose& pose = paths[path][frame];
        errors[path] = (pose.heading + corrected_bearing(p, bearing)) - (sighting.position - pose.position).direction();
      }
      EvidenceRow row{.time = step.to, .features = kBearingNoiseFeatures, .landmark = sighting.landmark};
      row.regressors[kBearingOffset] = 1;
      row.regressors[kBearingStretch] = bearing;
      close_row(row, errors, calibration);
      evidence[kBearing].push_back(row);
    }
  }
}

}  // namespace driftlab
