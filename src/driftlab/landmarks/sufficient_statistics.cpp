#include "driftlab/landmarks/sufficient_statistics.hpp"

#include <algorithm>
#include <numeric>

namespace driftlab::landmarks {
namespace {

/// In the order of Term.
std::array<double*, kTerms> terms_of(models::RobotModel& model) {
  models::MotionParameters& m = model.motion;
  models::SensorParameters& s = model.sensor;
  return {&m.speed_scale, &m.speed_offset, &m.turn_drag,      &m.turn_scale,      &m.turn_offset, &m.veer,
          &m.swing,       &m.current_x,    &m.current_y,      &m.delay,           &s.range_scale, &s.range_offset,
          &s.range_tilt,  &s.range_bend,   &s.bearing_offset, &s.bearing_stretch, &s.sensor_x,    &s.sensor_y};
}

double dot(const Calibration& a, const Calibration& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Completes a row from its error on each path, those errors being taken at `calibration`.
void close_row(ResidualRow& row, const std::vector<double>& errors, const Calibration& calibration) {
  const auto count = static_cast<double>(errors.size());
  const double mean = std::accumulate(errors.begin(), errors.end(), 0.0) / count;
  for (const double error : errors) row.spread += square(error - mean) / count;
  row.observed = mean + dot(row.regressors, calibration);
}

/// Whether the ranges agree with each other on a position well away from `position`. Then it is the path that is
/// wrong, and taking its errors for the sensor's would let a filter that has fallen behind stay there.
bool ranges_point_elsewhere(const std::vector<models::Observation>& observations, Vec2 position,
                            const models::SensorParameters& sensor) {
  if (observations.size() < 3) return false;
  // One Gauss-Newton step towards the position that fits best.
  Covariance2 information;
  Vec2 gradient;
  double misfit = 0;
  int spare_ranges = -2;
  for (const models::Observation& observation : observations) {
    const auto range = models::ObservationModel(sensor, observation).range();
    if (!range || !observation.range) continue;
    const Vec2 outward = position - observation.position;
    const Vec2 derivative = unit_vector(outward.direction()) * (1 / range->deviation);
    const double error = (range->value - outward.norm()) / range->deviation;
    information = {information.xx + square(derivative.x), information.xy + derivative.x * derivative.y,
                   information.yy + square(derivative.y)};
    gradient = gradient + derivative * error;
    misfit += square(error);
    ++spare_ranges;
  }
  const double determinant = information.xx * information.yy - square(information.xy);
  if (spare_ranges < 1 || determinant < 0.01 * square(information.trace())) return false;
  const double explained = (information.yy * square(gradient.x) - 2 * information.xy * gradient.x * gradient.y +
                            information.xx * square(gradient.y)) /
                           determinant;
  // Chance explains more than 14 once in a thousand times.
  return explained > 14 && misfit - explained < 4 * spare_ranges;
}

}  // namespace

Calibration calibration_of(models::RobotModel model) {
  Calibration calibration{};
  const auto terms = terms_of(model);
  for (std::size_t i = 0; i < kTerms; ++i) calibration[i] = *terms[i];
  return calibration;
}

void set_calibration(models::RobotModel& model, const Calibration& calibration) {
  const auto terms = terms_of(model);
  for (std::size_t i = 0; i < kTerms; ++i) *terms[i] = calibration[i];
}

double ResidualRow::error(const Calibration& calibration) const {
  return observed - dot(regressors, calibration);
}

void add_motion_residuals(SufficientStatistics& statistics, const std::deque<StepRecord>& records,
                          const std::vector<bayes::Path>& paths, std::size_t first, std::size_t last,
                          const models::RobotModel& model) {
  const models::MotionParameters& p = model.motion;
  std::array<ResidualRow, 3> rows{};
  std::array<std::vector<double>, 3> errors;
  errors.fill(std::vector<double>(paths.size()));

  for (std::size_t frame = first + 1; frame <= last; ++frame) {
    const StepRecord& record = records[frame];
    // The mean is not linear in the delay: it is linearised here, and each round of EM is a Gauss-Newton step.
    const models::Control& derivative = record.per_second_of_delay;
    const double shift = p.delay - record.delay;
    const models::Control control{record.control.distance + shift * derivative.distance,
                                  record.control.turn + shift * derivative.turn, record.control.duration,
                                  record.control.sideways + shift * derivative.sideways};
    const models::MotionModel motion(p, control);

    // Without bearings, slip is hard to tell from an error in heading. An inflated step's paths then slip whether or
    // not the robot did.
    const auto& observations = record.step.sightings;
    const bool heading_seen = std::any_of(observations.begin(), observations.end(),
                                          [](const models::Observation& s) { return s.bearing.has_value(); });
    const double slip_discount = heading_seen ? 1 : record.stretch;

    Vec2 along;
    for (std::size_t path = 0; path < paths.size(); ++path) {
      const Pose& from = paths[path][frame - 1];
      const models::Motion seen = motion.explain(from, paths[path][frame]);
      errors[kForward][path] += seen.forward - motion.mean().forward;
      errors[kTurn][path] += seen.turn - motion.mean().turn;
      errors[kSlip][path] += (seen.slip - motion.mean().slip) / slip_discount;
      along = along + unit_vector(from.heading + seen.turn / 2) * (1 / static_cast<double>(paths.size()));
    }

    Calibration& forward = rows[kForward].regressors;
    forward[kSpeedScale] += control.distance;
    forward[kSpeedOffset] += control.driven_time();
    forward[kTurnDrag] += std::abs(control.turn);
    forward[kCurrentX] += along.x * control.duration;
    forward[kCurrentY] += along.y * control.duration;
    forward[kDelay] +=
        p.speed_scale * derivative.distance + p.turn_drag * (control.turn < 0 ? -derivative.turn : derivative.turn);
    Calibration& turn = rows[kTurn].regressors;
    turn[kTurnScale] += control.turn;
    turn[kTurnOffset] += control.driven_time();
    turn[kVeer] += control.distance;
    turn[kDelay] += p.turn_scale * derivative.turn + p.veer * derivative.distance;
    Calibration& slip = rows[kSlip].regressors;
    slip[kSwing] += control.turn;
    slip[kSpeedScale] += control.sideways;
    slip[kCurrentX] += along.left().x * control.duration;
    slip[kCurrentY] += along.left().y * control.duration;

    rows[kForward].assumed_variance += square(record.deviation.forward * record.stretch);
    rows[kTurn].assumed_variance += square(record.deviation.turn * record.stretch);
    rows[kSlip].assumed_variance += square(record.deviation.slip * record.stretch / slip_discount);
    const models::VarianceTerms features = models::motion_noise_features(record.control);
    for (ResidualRow& row : rows) {
      for (std::size_t i = 0; i < features.size(); ++i) row.features[i] += features[i];
    }
  }

  const Calibration calibration = calibration_of(model);
  for (const Channel channel : {kForward, kTurn, kSlip}) {
    rows[channel].time = records[last].step.to;
    close_row(rows[channel], errors[channel], calibration);
    statistics[channel].push_back(rows[channel]);
  }
}

void add_observation_residuals(SufficientStatistics& statistics, const models::Step& step,
                               const std::vector<bayes::Path>& paths, std::size_t frame,
                               const models::RobotModel& model) {
  const Calibration calibration = calibration_of(model);
  const models::SensorParameters& p = model.sensor;
  if (ranges_point_elsewhere(step.sightings, bayes::mean_pose(paths, frame) * p.mount(), p)) return;
  std::vector<double> errors(paths.size());
  for (const models::Observation& observation : step.sightings) {
    const double bearing = observation.bearing.value_or(0);
    if (observation.range) {
      double mean_distance = 0;
      for (std::size_t path = 0; path < paths.size(); ++path) {
        const double distance = (observation.position - paths[path][frame] * p.mount()).norm();
        errors[path] = *observation.range - (models::range_gain(p, bearing) * distance + p.range_offset);
        mean_distance += distance / static_cast<double>(paths.size());
      }
      ResidualRow row{.time = step.to,
                      .features = models::range_noise_features(*observation.range),
                      .landmark = observation.landmark};
      row.regressors[kRangeScale] = mean_distance;
      row.regressors[kRangeOffset] = 1;
      row.regressors[kRangeTilt] = mean_distance * bearing;
      row.regressors[kRangeBend] = mean_distance * bearing * bearing;
      close_row(row, errors, calibration);
      statistics[kRange].push_back(row);
    }
    if (observation.bearing) {
      for (std::size_t path = 0; path < paths.size(); ++path) {
        const Pose& pose = paths[path][frame];
        errors[path] = (pose.heading + models::corrected_bearing(p, bearing)) -
                       (observation.position - pose * p.mount()).direction();
      }
      ResidualRow row{.time = step.to, .features = models::kBearingNoiseFeatures, .landmark = observation.landmark};
      row.regressors[kBearingOffset] = 1;
      row.regressors[kBearingStretch] = bearing;
      close_row(row, errors, calibration);
      statistics[kBearing].push_back(row);
    }
  }
}

}  // namespace driftlab::landmarks
