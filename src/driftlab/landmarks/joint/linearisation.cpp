#include "driftlab/landmarks/joint/linearisation.hpp"

namespace driftlab::landmarks {
namespace {

/// How a measurement that grows along `gradient` with the sensor's position depends on the pose and the mount.
bayes::SparseVector through_mount(Vec2 gradient, double by_heading, const Pose& pose, Vec2 mount, bool mounted) {
  const Vec2 ahead = unit_vector(pose.heading);
  bayes::SparseVector jacobian{{kStateX, gradient.x},
                               {kStateY, gradient.y},
                               {kStateHeading, by_heading + gradient.dot(rotated(mount, pose.heading).left())}};
  if (mounted) {
    jacobian.push_back({state_of(kSensorX), gradient.dot(ahead)});
    jacobian.push_back({state_of(kSensorY), gradient.dot(ahead.left())});
  }
  return jacobian;
}

}  // namespace

LinearMotion linearise_motion(const Pose& from, const models::MotionParameters& parameters,
                              const models::Odometry& odometry, const models::Step& step) {
  const models::MotionParameters& p = parameters;
  const double delay = std::max(p.delay, 0.0);
  const models::Control rate = odometry.per_second_of_delay(step.from, step.to, delay);
  models::Control control = odometry.between(step.from, step.to, delay);
  const double driven = control.driven_time();
  control.distance += (p.delay - delay) * rate.distance;
  control.turn += (p.delay - delay) * rate.turn;
  control.sideways += (p.delay - delay) * rate.sideways;
  const models::MotionModel model(p, control);
  const models::Motion& mean = model.mean();

  LinearMotion linear{.next = model.predict(from), .control = control};
  const Vec2 along = unit_vector(from.heading + mean.turn / 2);
  const Vec2 chord = linear.next.position - from.position - model.carried();
  constexpr double kSmallTurn = 1e-4;
  const double shortening =
      (models::chord_ratio(mean.turn + kSmallTurn) - models::chord_ratio(mean.turn - kSmallTurn)) / (2 * kSmallTurn);
  const Vec2 by_forward = along * models::chord_ratio(mean.turn);
  const Vec2 by_turn = chord.left() * 0.5 + along * (mean.forward * shortening);
  const Vec2 by_slip = along.left();
  linear.noise = {{{{kStateX, by_forward.x}, {kStateY, by_forward.y}},
                   {{kStateX, by_turn.x}, {kStateY, by_turn.y}, {kStateHeading, 1}},
                   {{kStateX, by_slip.x}, {kStateY, by_slip.y}}}};
  linear.rows = {{{{kStateX, 1}, {kStateHeading, -chord.y}, {state_of(kCurrentX), control.duration}},
                  {{kStateY, 1}, {kStateHeading, chord.x}, {state_of(kCurrentY), control.duration}},
                  {{kStateHeading, 1}}}};

  const auto add = [&](Term term, const models::Motion& change) {
    const Vec2 moved = by_forward * change.forward + by_turn * change.turn + by_slip * change.slip;
    const std::array values{moved.x, moved.y, change.turn};
    for (std::size_t i = 0; i < kPoseStates; ++i) {
      if (values[i] != 0) linear.rows[i].push_back({state_of(term), values[i]});
    }
  };
  add(kSpeedScale, {control.distance, 0, control.sideways});
  add(kSpeedOffset, {driven, 0, 0});
  add(kTurnDrag, {std::abs(control.turn), 0, 0});
  add(kTurnScale, {0, control.turn, 0});
  add(kTurnOffset, {0, driven, 0});
  add(kVeer, {0, control.distance, 0});
  add(kSwing, {0, 0, control.turn});
  add(kDelay, {p.speed_scale * rate.distance + p.turn_drag * (control.turn < 0 ? -rate.turn : rate.turn),
               p.turn_scale * rate.turn + p.veer * rate.distance, p.swing * rate.turn + p.speed_scale * rate.sideways});
  return linear;
}

std::vector<LinearMeasurement> linearise_observation(const Pose& pose, const models::SensorParameters& sensor,
                                                     const models::Observation& observation, Vec2 landmark) {
  const Vec2 mount = observation.from_mount ? sensor.mount() : Vec2{};
  const auto chain = [&](Vec2 gradient, double by_heading) {
    return through_mount(gradient, by_heading, pose, mount, observation.from_mount);
  };
  if (observation.kind == models::Observation::Kind::kFix) {
    const Vec2 error = observation.position - pose * mount;
    return {{kFixNoise, error.x, chain({1, 0}, 0), {}, {1, 0, 0}},
            {kFixNoise, error.y, chain({0, 1}, 0), {}, {1, 0, 0}}};
  }

  const Vec2 sight = landmark - pose * mount;
  const double distance = std::max(sight.norm(), 1e-3);
  const Vec2 outward = sight * (1 / distance);
  const double bearing = observation.bearing.value_or(0);
  std::vector<LinearMeasurement> measurements;
  if (observation.range) {
    const double gain = models::range_gain(sensor, bearing);
    bayes::SparseVector jacobian = chain(outward * -gain, 0);
    jacobian.push_back({state_of(kRangeScale), distance});
    jacobian.push_back({state_of(kRangeOffset), 1});
    jacobian.push_back({state_of(kRangeTilt), distance * bearing});
    jacobian.push_back({state_of(kRangeBend), distance * square(bearing)});
    measurements.push_back({kRangeNoise, *observation.range - gain * distance - sensor.range_offset,
                            std::move(jacobian), outward * gain, models::range_noise_features(distance)});
  }
  if (observation.bearing) {
    const double gain = 1 / std::max(1 - sensor.bearing_stretch, 0.1);
    const double error = gain * ((pose.heading + models::corrected_bearing(sensor, bearing)) - sight.direction());
    const Vec2 across = outward.left() * (gain / distance);
    bayes::SparseVector jacobian = chain(across * -1, -gain);
    jacobian.push_back({state_of(kBearingOffset), gain});
    jacobian.push_back({state_of(kBearingStretch), gain * (bearing - error)});
    measurements.push_back({kBearingNoise, error, std::move(jacobian), across, {1, 1 / square(distance), 0}});
  }
  return measurements;
}

}  // namespace driftlab::landmarks
