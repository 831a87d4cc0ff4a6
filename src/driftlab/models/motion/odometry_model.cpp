#include "driftlab/models/motion/odometry_model.hpp"

namespace driftlab::models {
namespace {

/// m. Copies of a particle have to part even when the odometry claims to be perfect.
constexpr double kLeastSlip = 0.003;

}  // namespace

OdometryMotion OdometryMotion::between(const Pose& from, const Pose& to) {
  const Vec2 step = (from.inverse() * to).position;
  const double sign = step.x < 0 ? -1 : 1;
  const double first_turn = step.norm() < kOnTheSpot ? 0 : (step * sign).direction().radians();
  return {first_turn, sign * step.norm(), to.heading - (from.heading + first_turn)};
}

Pose WheelBias::corrected(const OdometryMotion& reported) const {
  const double more_turn = (turn_scale - 1) * wrap_angle(reported.turn()) + veer * reported.distance;
  const Pose axle = OdometryMotion{reported.first_turn + more_turn / 2, distance_scale * reported.distance,
                                   reported.second_turn + more_turn / 2}
                        .after({});
  return Pose{{-laser_ahead, 0}} * axle * Pose{{laser_ahead, 0}};
}

OdometryModel::OdometryModel(const OdometryAlphas& alphas, const OdometryMotion& motion, NoiseShape shape)
    : motion_(motion) {
  const double driven = square(motion.distance);
  first_turn_ = Noise(alphas.turn_from_turn * square(motion.first_turn) + alphas.turn_from_distance * driven, shape);
  distance_ = Noise(alphas.distance_from_distance * driven + alphas.distance_from_turn * motion.squared_turns(), shape);
  second_turn_ = Noise(alphas.turn_from_turn * square(motion.second_turn) + alphas.turn_from_distance * driven, shape);
}

Pose OdometryModel::sample(const Pose& from, Random& random) const {
  return OdometryMotion{motion_.first_turn + first_turn_.sample(random), motion_.distance + distance_.sample(random),
                        motion_.second_turn + second_turn_.sample(random)}
      .after(from);
}

template <class Factor>
double OdometryModel::over_directions(const Pose& from, Vec2 to, Factor factor) const {
  const Vec2 step = to - from.position;
  const double length = std::max(step.norm(), 1e-9);
  double sum = 0;
  for (const double sign : {1.0, -1.0}) {
    const double of_distance = distance_.density(sign * length - motion_.distance);
    if (of_distance == 0) continue;
    const double first_turn = (step * sign).direction() - from.heading;
    sum += of_distance * first_turn_.wrapped_density(first_turn - motion_.first_turn) * factor(first_turn);
  }
  return sum / length;
}

double OdometryModel::density(const Pose& from, const Pose& to) const {
  return over_directions(from, to.position, [&](double first_turn) {
    return second_turn_.wrapped_density(to.heading - (from.heading + first_turn + motion_.second_turn));
  });
}

double OdometryModel::position_density(const Pose& from, Vec2 to) const {
  return over_directions(from, to, [](double /*first_turn*/) { return 1; });
}

WheelStep::WheelStep(const OdometryAlphas& alphas, double slip_from_turn, const OdometryMotion& reported)
    : motion(reported),
      deviation(OdometryModel(alphas, reported).deviation()),
      slip(std::sqrt(slip_from_turn * square(wrap_angle(reported.turn())) + square(kLeastSlip))) {}

WheelStep WheelStep::shifted_to(const Pose& end) const {
  const Error off = error({}, end);
  WheelStep shifted = *this;
  shifted.motion = {motion.first_turn, motion.distance + off.along, motion.second_turn + off.heading};
  shifted.aside += off.across;
  return shifted;
}

WheelStep WheelStep::inflated(double factor) const {
  WheelStep wider = *this;
  wider.deviation = {deviation.first_turn * factor, deviation.distance * factor, deviation.second_turn * factor};
  wider.slip *= factor;
  return wider;
}

Pose WheelStep::sample(const Pose& from, Random& random) const {
  const OdometryMotion drawn{motion.first_turn + deviation.first_turn * random.normal(),
                             motion.distance + deviation.distance * random.normal(),
                             motion.second_turn + deviation.second_turn * random.normal()};
  const Vec2 slid = unit_vector(from.heading + drawn.first_turn).left() * (aside + slip * random.normal());
  return drawn.after({from.position + slid, from.heading});
}

WheelStep::Error WheelStep::error(const Pose& from, const Pose& to) const {
  const Vec2 ahead = unit_vector(from.heading + motion.first_turn);
  const Vec2 step = to.position - from.position;
  return {step.dot(ahead) - motion.distance, step.dot(ahead.left()) - aside,
          to.heading - (from.heading + motion.turn())};
}

double WheelStep::unexplained_across(const Error& error) const {
  return error.across - motion.distance * error.heading * square(deviation.first_turn) / heading_variance();
}

double WheelStep::steering_variance() const {
  return square(motion.distance * deviation.first_turn * deviation.second_turn) / heading_variance() +
         square(deviation.distance * deviation.first_turn);
}

double WheelStep::log_density(const Pose& from, const Pose& to) const {
  const Error off = error(from, to);
  const double across_variance = steering_variance() + square(slip);
  const double distance = square(off.along / deviation.distance) + square(off.heading) / heading_variance() +
                          square(unexplained_across(off)) / across_variance;
  return -(distance +
           std::log(kTwoPi * kTwoPi * kTwoPi * square(deviation.distance) * heading_variance() * across_variance)) /
         2;
}

}  // namespace driftlab::models
