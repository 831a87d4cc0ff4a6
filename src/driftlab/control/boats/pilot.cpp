#include "driftlab/control/boats/pilot.hpp"

namespace driftlab::control {
namespace {

/// m by GPS, within which the camera is switched on.
constexpr double kInSight = 10;
/// The depth of the other boat's middle when the hulls touch.
constexpr double kContactDepth = 2 * models::BoatModel::kRadius + models::BoatCamera::kAft;
constexpr double kContactSpeed = 0.2;
constexpr double kBraking = 0.7;  // m/s²
/// m before contact from which it only creeps.
constexpr double kCreep = 0.55;
constexpr double kMostTurn = 1.5;

}  // namespace

Pilot::Pilot(const PilotOptions& options, Sarsa* learner, bool learning)
    : options_(options),
      learner_(learner),
      learning_(learning && learner != nullptr),
      navigator_(options.model),
      pid_(options.gains) {}

void Pilot::see(const std::optional<Sight>& sight) {
  if (sight) {
    navigator_.sight(options_.delay, sight->pixels / models::BoatCamera::kFocal,
                     (3 + options_.pixel_noise) / models::BoatCamera::kFocal, sight->depth);
  } else if (loop_ == Loop::kVision) {
    rewards_ += Sarsa::kBreakReward;
    ++decisions_;
    if (learning_) learner_->finish(Sarsa::kBreakReward);
  }
}

void Pilot::idle() {
  loop_ = Loop::kIdle;
  thrust_ = {};
}

void Pilot::end_docking() {
  navigator_.forget_target();
  pid_.reset();
  searched_for_ = 0;
  if (learning_) learner_->finish({});
}

BoatCommand Pilot::towards(Vec2 through_water) const {
  const double off = through_water.direction() - navigator_.pose().heading;
  return {std::min(through_water.norm(), options_.cruise) * std::max(std::cos(off), 0.0), 1.5 * off};
}

void Pilot::go(Vec2 velocity, std::optional<Angle> facing) {
  loop_ = Loop::kGps;
  const Vec2 through_water = velocity - navigator_.drift();
  const BoatCommand command = towards(through_water);
  // The direction of a very small velocity is noise, and not worth turning for.
  inner_loop(facing ? BoatCommand{0, 1.5 * (*facing - navigator_.pose().heading)}
                    : BoatCommand{command.speed, command.turn_rate * std::min(through_water.norm() / 0.2, 1.0)});
}

void Pilot::back_off() {
  loop_ = Loop::kGps;
  inner_loop({-0.6, 0});
}

BoatCommand Pilot::search(Vec2 way) {
  // GPS can be metres off. First it looks where it is heading, then about the reported bearing while it closes in, and
  // from close by all round.
  searched_for_ += models::kBoatTick;
  if (searched_for_ < 3 * options_.delay + 0.3 + options_.detector_delay)
    return {options_.detector_delay > 0 && way.norm() > 2.5 ? 0.8 : 0, 0};
  const double pace = std::min(1.0, 0.4 / std::max(options_.delay, options_.detector_delay / 2));
  if (way.norm() < 3.5) return {0, 0.7 * pace};
  return towards(rotated(way, Angle(0.35 * std::sin(0.9 * pace * searched_for_))) * (0.7 * pace / way.norm()));
}

BoatCommand Pilot::by_sight(const inertial::BoatNavigator::Target& target) {
  const ImageFeature feature{std::clamp(-target.place.y / std::max(target.place.x, 0.3), -1.0, 1.0),
                             std::max(target.place.x, 0.3)};
  const models::BoatState& own = navigator_.dead_reckoned();
  const Vec2 ahead = unit_vector(own.pose.heading);
  // What the target's motion and the boat's sideslip do to the feature by themselves.
  const double sideways = target.velocity.y - own.velocity.dot(ahead.left()) + models::BoatCamera::kAft * own.turn_rate;
  // Most of that is the waves' rocking, which will have turned round before the boat can follow. So half of it counts,
  // and a target that recedes is not chased.
  const ImageFeature drift{-(sideways + feature.x * target.velocity.x) / feature.z / 2,
                           std::min(target.velocity.x, 0.0) / 2};

  // The outer loop decides every 50 ms.
  if (ticks_++ % 2 == 0) {
    const double pixels = feature.x * models::BoatCamera::kFocal;
    const double rate = feature_rates(feature, {own.velocity.dot(ahead), own.turn_rate}).x + drift.x;
    const int state = Sarsa::state_of(pixels + options_.lead * rate * models::BoatCamera::kFocal);
    rewards_ += Sarsa::reward_of(pixels);
    ++decisions_;
    if (learner_ != nullptr) {
      steering_ = options_.full_action * Sarsa::turn_of(learning_ ? learner_->step(Sarsa::reward_of(pixels), state)
                                                                  : learner_->best_action(state));
    } else {
      steering_ = pid_.output(feature.x, rate, 2 * models::kBoatTick);
    }
  }
  // The older the observation, the longer it creeps.
  const double gap = std::max(target.place.norm() - kContactDepth - kCreep - 0.3 * options_.delay, 0.0);
  const double closing = std::min(std::sqrt(square(kContactSpeed) + 2 * kBraking * gap), options_.cruise);
  BoatCommand command = servo(feature, {-steering_ - drift.x, -closing - drift.z});
  command.speed = std::clamp(command.speed, -0.3, closing);
  return command;
}

void Pilot::dock(Vec2 reported) {
  const auto target = navigator_.target();
  if (target && target->age > 1.5 + 3 * options_.delay) end_docking();
  const Vec2 way = reported - navigator_.pose().position;
  loop_ = target ? Loop::kVision : way.norm() < kInSight ? Loop::kSearch : Loop::kGps;
  inner_loop(target ? by_sight(*target) : loop_ == Loop::kSearch ? search(way) : towards(way));
}

void Pilot::inner_loop(BoatCommand command) {
  constexpr double kSpeedGain = 4;  // 1/s
  constexpr double kTurnGain = 7;
  const models::BoatModel& model = options_.model;
  const models::BoatState& own = navigator_.dead_reckoned();
  const double speed = own.velocity.dot(unit_vector(own.pose.heading));
  const double on = options_.rejection ? 1 : 0;
  // Nothing can push it sideways, so against a shove from the side it turns its bow.
  command.turn_rate =
      std::clamp(command.turn_rate - on * options_.sway_gain * navigator_.shove().y, -kMostTurn, kMostTurn);
  const double acceleration = kSpeedGain * (command.speed - speed) - on * options_.surge_gain * navigator_.shove().x;
  const double spin_up = kTurnGain * (command.turn_rate - own.turn_rate) - on * navigator_.twist();
  thrust_ = model.share(model.mass * acceleration + model.surge.at(speed),
                        model.inertia * spin_up + model.yaw.at(own.turn_rate));
}

}  // namespace driftlab::control
