#include "sim/sonar/auv_survey.hpp"

#include "driftlab/control/auv_autopilot.hpp"

namespace driftlab::sim {
namespace {

enum Stream : std::uint64_t { kWater = 1, kSensors, kFirstFrame };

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

AuvSurvey::AuvSurvey(const AuvSurveyOptions& options, std::uint32_t seed) : options_(options), seed_(seed) {
  fly();
  sense();
  mud_ = {options.mud_centre.value_or(moment_at(0.6 * moments_.back().time).pose().position), options.mud_radius};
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

void AuvSurvey::fly() {
  Random random(seed_, kWater);
  control::AuvAutopilot autopilot(0);
  SurveyMoment now;
  now.state.position.z() = kStartDepth;
  now.state.velocity[0] = calibrate().speed_at(options_.propeller);
  Vec2 eddy;
  const double duration = options_.legs * (options_.leg_time + kCrossingTime) - kCrossingTime;
  for (int index = 0; index * kMoment <= duration + 1e-9; ++index) {
    now.time = index * kMoment;
    const control::AuvOrders orders = orders_at(options_, now.time);
    const double kept = std::exp(-kMoment / kEddyTime);
    eddy = eddy * kept + Vec2{random.normal(), random.normal()} * (options_.turbulence * std::sqrt(1 - square(kept)));
    now.sea = sea_at(options_, now.time);
    now.sea.current = now.sea.current + eddy;
    now.ordered_depth = orders.depth;
    now.controls.propeller = orders.propeller;
    moments_.push_back(now);

    const models::AuvDynamics dynamics({}, {now.sea.density, {now.sea.current.y, now.sea.current.x, 0}});
    for (int step = 0; step < kStepsInMoment; ++step) {
      now.controls = autopilot.steer(now.state, orders, kMoment / kStepsInMoment);
      now.state = dynamics.advanced(now.state, now.controls, kMoment / kStepsInMoment);
    }
    now.distance += (now.pose().position - moments_.back().pose().position).norm();
  }
}

void AuvSurvey::sense() {
  Random random(seed_, kSensors);
  const double gyro_bias = kGyroBias * random.normal();
  const double compass_offset = kCompassOffset * random.normal();
  const double iron = random.uniform(0, kTwoPi);
  const double dvl_scale = 1 + kDvlScale * random.normal();
  const auto stride = static_cast<std::size_t>(std::lround(options_.frame_interval / kMoment));
  for (std::size_t end = 0; end < moments_.size(); end += stride) {
    const std::size_t start = end - std::min(end, stride);
    SurveyMeasurements& read = measurements_.emplace_back();
    read.time = moments_[end].time;
    read.duration = read.time - moments_[start].time;
    Vec2 travel;
    for (std::size_t i = start; i < end; ++i) {
      const Pose step = moments_[i].pose().inverse() * moments_[i + 1].pose();
      read.propeller += moments_[i].controls.propeller / static_cast<double>(stride);
      read.gyro_turn += step.heading.radians();
      travel = travel + rotated(step.position, Angle(-step.heading.radians() / 2));
    }
    read.gyro_turn += gyro_bias * read.duration + kGyroNoise * std::sqrt(read.duration) * random.normal();
    const Angle heading = moments_[end].pose().heading;
    read.compass = heading + (compass_offset + kCompassDeviation * std::sin(heading.radians() + iron) +
                              kCompassNoise * random.normal());
    const Vec2 dvl_error = Vec2{random.normal(), random.normal()} * kDvlNoise;
    if (end > 0 && read.time <= options_.dvl_until) read.dvl = travel * (dvl_scale / read.duration) + dvl_error;
  }
}

const SurveyMoment& AuvSurvey::moment_at(double time) const {
  return moments_[std::min(static_cast<std::size_t>(std::lround(std::max(time, 0.0) / kMoment)), moments_.size() - 1)];
}

Image AuvSurvey::frame(std::size_t index) const {
  Random random(seed_, kFirstFrame + index);
  const SurveyMoment& moment = moment_at(measurements_.at(index).time);
  const double altitude = kSeabedDepth - moment.state.position.z();
  const double read_altitude = altitude + kAltimeterNoise * random.normal();
  return displayed(sonar_.frame(Seabed(seed_, mud_), moment.pose(), altitude, read_altitude), options_.noise, random);
}

}  // namespace driftlab::sim
