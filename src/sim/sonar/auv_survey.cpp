#include "sim/sonar/auv_survey.hpp"

#include <utility>

#include "driftlab/core/se3.hpp"

namespace driftlab::sim {
namespace {

enum Stream : std::uint64_t { kWater = 1, kSensors, kFirstFrame, kLog = 1U << 19U };

constexpr double kMoment = 0.1;  // s
constexpr int kStepsInMoment = 4;
constexpr double kCrossingTime = 36;  // s from the end of one leg to the start of the turn into the next
constexpr double kChangeTime = 10;
constexpr double kEddyTime = 20;
constexpr double kStartDepth = 11;
constexpr double kSurveyDepth = 14;

constexpr double kGyroBias = 0.02 * kDegree;   // a second
constexpr double kGyroNoise = 0.05 * kDegree;  // in a second
constexpr double kCompassNoise = 0.5 * kDegree;
constexpr double kCompassOffset = 0.2 * kDegree;
constexpr double kCompassDeviation = 0.3 * kDegree;  // by the vehicle's own iron, changing with its heading
constexpr double kDvlNoise = 0.01;                   // m/s
constexpr double kDvlScale = 0.002;
constexpr double kAltimeterNoise = 0.03;  // m
constexpr double kTiltNoise = 0.1 * kDegree;
constexpr double kDepthNoise = 0.01;  // m

/// Steps of the propeller and the depth, and a zigzag, each with a period of its own.
control::AuvOrders with_manoeuvres(control::AuvOrders orders, double time) {
  const auto swing = [&](double period) { return std::fmod(time, period) < period / 2 ? 1 : -1; };
  constexpr std::array kThrottle{1.0, 0.6, 1.3, 0.8, 1.35, 0.55};
  orders.propeller *= kThrottle.at(static_cast<std::size_t>(time / 7) % kThrottle.size());
  orders.yaw += 15 * kDegree * swing(13);
  orders.depth += 0.8 * swing(19);
  return orders;
}

/// North, east, south, east, north ...
control::AuvOrders orders_at(const AuvSurveyOptions& options, double time) {
  const double period = options.leg_time + kCrossingTime;
  const int leg = static_cast<int>(time / period);
  const bool crossing = time - leg * period > options.leg_time && leg + 1 < options.legs;
  const bool back = leg % 2 == 1;
  return {options.propeller * (back ? 0.9 : 1), crossing ? kPi / 2 : back ? kPi : 0, kSurveyDepth};
}

SurveySite sea_at(const AuvSurveyOptions& options, double time) {
  const double changed = std::clamp((time - options.change_time) / kChangeTime, 0.0, 1.0);
  const SurveySite& from = options.sea;
  const SurveySite& to = options.later_sea;
  return {from.current + (to.current - from.current) * changed, from.density + (to.density - from.density) * changed};
}

}  // namespace

AuvSurvey::AuvSurvey(const AuvSurveyOptions& options, std::uint32_t seed)
    : options_(options),
      seed_(seed),
      water_(seed, kWater),
      sensors_(seed, kSensors),
      log_noise_(seed, kLog),
      gyro_bias_(kGyroBias * sensors_.normal()),
      compass_offset_(kCompassOffset * sensors_.normal()),
      iron_(sensors_.uniform(0, kTwoPi)),
      dvl_scale_(1 + kDvlScale * sensors_.normal()) {
  next_.state.position.z() = kStartDepth;
  next_.state.velocity[0] = calibrate().speed_at(options_.propeller);
  const double duration = options.lanes ? 0 : options_.legs * (options_.leg_time + kCrossingTime) - kCrossingTime;
  while (next_.time <= duration + 1e-9) fly(orders_at(options_, next_.time));
  const Vec2 on_track = options.lanes ? options.lanes->at(0.6) : moment_at(0.6 * moments_.back().time).pose().position;
  mud_ = {options.mud_centre.value_or(on_track), options.mud_radius};
}

void AuvSurvey::fly_on(double yaw, int lane) {
  for (const std::size_t frames = measurements_.size(); measurements_.size() == frames;)
    fly({options_.propeller * (lane % 2 == 1 ? 0.9 : 1), yaw, kSurveyDepth});
}

models::SpeedTable AuvSurvey::calibrate() {
  const models::AuvDynamics dynamics({}, {});
  models::SpeedTable table;
  for (const double propeller : {10.0, 15.0, 20.0, 25.0}) {
    models::AuvState state;
    state.velocity[0] = 1;
    control::AuvAutopilot autopilot(0);
    for (int step = 0; step < 1200; ++step)
      state = dynamics.advanced(state, autopilot.steer(state, {propeller}, 0.025), 0.025);
    table.entries.push_back({propeller, state.velocity[0]});
  }
  return table;
}

void AuvSurvey::fly(const control::AuvOrders& plain) {
  SurveyMoment& now = next_;
  const control::AuvOrders orders = options_.manoeuvres ? with_manoeuvres(plain, now.time) : plain;
  const double kept = std::exp(-kMoment / kEddyTime);
  eddy_ = eddy_ * kept + Vec2{water_.normal(), water_.normal()} * (options_.turbulence * std::sqrt(1 - square(kept)));
  now.sea = sea_at(options_, now.time);
  now.sea.current = now.sea.current + eddy_;
  now.ordered_depth = orders.depth;
  now.controls.propeller = orders.propeller;
  moments_.push_back(now);
  if ((moments_.size() - 1) % static_cast<std::size_t>(std::lround(options_.frame_interval / kMoment)) == 0) sense();

  const models::AuvDynamics dynamics({}, {now.sea.density, {now.sea.current.y, now.sea.current.x, 0}});
  models::AuvControls& mean = mean_controls_.emplace_back(models::AuvControls{orders.propeller});
  for (int step = 0; step < kStepsInMoment; ++step) {
    now.controls = autopilot_.steer(now.state, orders, kMoment / kStepsInMoment);
    now.state = dynamics.advanced(now.state, now.controls, kMoment / kStepsInMoment);
    mean.rudder += now.controls.rudder / kStepsInMoment;
    mean.elevator += now.controls.elevator / kStepsInMoment;
  }
  now.distance += (now.pose().position - moments_.back().pose().position).norm();
  now.time = static_cast<double>(moments_.size()) * kMoment;
}

void AuvSurvey::sense() {
  const auto stride = static_cast<std::size_t>(std::lround(options_.frame_interval / kMoment));
  const std::size_t end = moments_.size() - 1;
  const std::size_t start = end - std::min(end, stride);
  SurveyMeasurements& read = measurements_.emplace_back();
  read.time = moments_[end].time;
  read.duration = read.time - moments_[start].time;
  const auto compass_error = [&](Angle heading) {
    return compass_offset_ + kCompassDeviation * std::sin(heading.radians() + iron_);
  };
  const auto noise = [&] { return Vector3d{log_noise_.normal(), log_noise_.normal(), log_noise_.normal()}; };
  Vec2 travel;
  for (std::size_t i = start; i < end; ++i) {
    const Pose step = moments_[i].pose().inverse() * moments_[i + 1].pose();
    read.propeller += moments_[i].controls.propeller / static_cast<double>(stride);
    read.gyro_turn += step.heading.radians();
    travel = travel + rotated(step.position, Angle(-step.heading.radians() / 2));
    const models::AuvState& from = moments_[i].state;
    const Vector3d turn = turn_of(from.world_from_body.conjugate() * moments_[i + 1].state.world_from_body);
    read.log.rows.push_back(
        {kMoment, mean_controls_[i],
         turn + kGyroNoise * std::sqrt(kMoment) * noise() - gyro_bias_ * kMoment * Vector3d::UnitZ(),
         Vector3d(from.roll(), from.pitch(), from.yaw() - compass_error(moments_[i].pose().heading)) +
             kTiltNoise * noise()});
  }
  const double depth = moments_[end].state.position.z() + kDepthNoise * log_noise_.normal();
  read.log.dive = depth - std::exchange(read_depth_, depth);
  read.gyro_turn += gyro_bias_ * read.duration + kGyroNoise * std::sqrt(read.duration) * sensors_.normal();
  const Angle heading = moments_[end].pose().heading;
  read.compass = heading + (compass_error(heading) + kCompassNoise * sensors_.normal());
  const Vec2 dvl_error = Vec2{sensors_.normal(), sensors_.normal()} * kDvlNoise;
  if (end > 0 && read.time <= options_.dvl_until) read.dvl = travel * (dvl_scale_ / read.duration) + dvl_error;
}

const SurveyMoment& AuvSurvey::moment_at(double time) const {
  return moments_[std::min(static_cast<std::size_t>(std::lround(std::max(time, 0.0) / kMoment)), moments_.size() - 1)];
}

Image AuvSurvey::frame(std::size_t index) const {
  Random random(seed_, kFirstFrame + index);
  const SurveyMoment& moment = moment_at(measurements_.at(index).time);
  const double altitude = kSeabedDepth - moment.state.position.z();
  const double read_altitude = altitude + kAltimeterNoise * random.normal();
  const FanSonar::Tilt tilt{moment.state.roll(), moment.state.pitch()};
  const FanSonar::Tilt read{tilt.roll + kTiltNoise * random.normal(), tilt.pitch + kTiltNoise * random.normal()};
  return displayed(sonar_.frame(Seabed(seed_, mud_), moment.pose(), altitude, read_altitude, tilt,
                                options_.corrects_tilt ? read : FanSonar::Tilt{}),
                   options_.noise, random);
}

}  // namespace driftlab::sim
