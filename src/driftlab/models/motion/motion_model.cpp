#include "driftlab/models/motion/motion_model.hpp"

#include <algorithm>
#include <cmath>

namespace driftlab::models {
namespace {

/// Keeps the density finite when every noise coefficient is zero.
constexpr double kLeastVariance = 1e-12;

double deviation_of(const VarianceTerms& noise, const Control& control) {
  return std::sqrt(std::max(variance(noise, motion_noise_features(control)), kLeastVariance));
}

}  // namespace

VarianceTerms motion_noise_features(const Control& control) {
  const double squared_speed = square(control.speed()) + square(control.sideways / control.duration);
  return {squared_speed * control.duration, square(control.turn_rate()) * control.duration, control.duration};
}

double chord_ratio(double turn) {
  const double half = std::min(std::abs(turn), kPi) / 2;
  return half < 1e-6 ? 1 : std::sin(half) / half;
}

Pose apply_motion(const Pose& pose, const Motion& motion) {
  const Vec2 along = unit_vector(pose.heading + motion.turn / 2);
  return {pose.position + along * (motion.forward * chord_ratio(motion.turn)) + along.left() * motion.slip,
          pose.heading + motion.turn};
}

MotionModel::MotionModel(const MotionParameters& parameters, const Control& control) {
  const MotionParameters& p = parameters;
  mean_ = {
      p.speed_scale * control.distance + p.speed_offset * control.driven_time() + p.turn_drag * std::abs(control.turn),
      p.turn_scale * control.turn + p.turn_offset * control.driven_time() + p.veer * control.distance,
      p.swing * control.turn + p.speed_scale * control.sideways};
  deviation_ = {deviation_of(p.forward_noise, control), deviation_of(p.turn_noise, control),
                deviation_of(p.slip_noise, control)};
  carried_ = Vec2{p.current_x, p.current_y} * control.duration;
  log_normaliser_ = -1.5 * std::log(kTwoPi) - std::log(deviation_.forward * deviation_.turn * deviation_.slip);
}

MotionModel MotionModel::inflated(double factor) const {
  MotionModel wider = *this;
  wider.deviation_ = {deviation_.forward * factor, deviation_.turn * factor, deviation_.slip * factor};
  wider.log_normaliser_ -= 3 * std::log(factor);
  return wider;
}

Pose MotionModel::displace(const Pose& from, const Motion& motion) const {
  return apply_motion({from.position + carried_, from.heading}, motion);
}

Pose MotionModel::retrodict(const Pose& to) const {
  return apply_motion({to.position - carried_, to.heading}, {-mean_.forward, -mean_.turn, -mean_.slip});
}

Pose MotionModel::sample(const Pose& from, Random& random) const {
  return displace(from, {mean_.forward + deviation_.forward * random.normal(),
                         mean_.turn + deviation_.turn * random.normal(),  //
                         mean_.slip + deviation_.slip * random.normal()});
}

Motion MotionModel::explain(const Pose& from, const Pose& to) const {
  const double turn = mean_.turn + (to.heading - (from.heading + mean_.turn));
  const Vec2 along = unit_vector(from.heading + turn / 2);
  const Vec2 chord = to.position - from.position - carried_;
  return {chord.dot(along) / chord_ratio(turn), turn, chord.dot(along.left())};
}

double MotionModel::log_density(const Pose& from, const Pose& to) const {
  const Motion motion = explain(from, to);
  const double distance = square((motion.forward - mean_.forward) / deviation_.forward) +
                          square((motion.turn - mean_.turn) / deviation_.turn) +
                          square((motion.slip - mean_.slip) / deviation_.slip);
  // The chord ratio is the Jacobian from (forward, turn, slip) to (x, y, heading).
  return log_normaliser_ - distance / 2 - std::log(chord_ratio(motion.turn));
}

}  // namespace driftlab::models
