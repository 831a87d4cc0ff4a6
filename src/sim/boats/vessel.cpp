#include "sim/boats/vessel.hpp"

namespace driftlab::sim {
namespace {

/// m along each axis, of the lasting and of the fresh error alike. Then 95% of fixes are within 3 m.
constexpr double kGpsPart = 0.867;
constexpr double kGpsMemory = 30;  // s
constexpr std::size_t kTicksAFix = 20;
constexpr std::size_t kTicksABearing = 10;

Vec2 normal_pair(Random& random) {
  return {random.normal(), random.normal()};
}

Vector3d normal_triple(Random& random) {
  return Vector3d{random.normal(), random.normal(), random.normal()};
}

}  // namespace

Vessel::Vessel(const models::BoatModel& nominal, const Sea& sea, const Pose& pose, double time, std::uint32_t seed,
               std::uint32_t stream)
    : model_(nominal),
      state_{pose, sea.load(time, pose).water},
      random_(seed, 20 + stream),
      time_(time),
      attitude_(attitude_in(sea)),
      accel_bias_(0.08 * normal_triple(random_)),
      gyro_bias_(0.01 * normal_triple(random_)),
      gps_error_(normal_pair(random_) * kGpsPart),
      compass_error_(2 * kDegree * random_.normal()) {
  for (double* value :
       {&model_.mass, &model_.inertia, &model_.surge.quadratic, &model_.sway.quadratic, &model_.yaw.linear})
    *value *= random_.uniform(0.85, 1.15);
}

Quaterniond Vessel::attitude_in(const Sea& sea) const {
  // A float leans with the slope of the water, which is the acceleration over g; its ballast takes off some.
  const Vec2 lean = sea.wave_acceleration(time_, state_.pose.position).left() * (0.6 / kStandardGravity);
  return rotation_by({lean.x, lean.y, 0}) * rotation_by({0, 0, state_.pose.heading.radians()});
}

void Vessel::place(const Pose& pose) {
  attitude_ = rotation_by({0, 0, pose.heading - state_.pose.heading}) * attitude_;
  state_.pose = pose;
}

models::BoatMeasurements Vessel::step(const Sea& sea, const models::TwinThrust& order, Vec2 pull) {
  models::BoatLoad load = sea.load(time_, state_.pose);
  load.acceleration = load.acceleration + pull * (1 / model_.mass);
  const Vec2 before = state_.velocity;
  state_ = model_.advanced(state_, {port_share_ * order.port, order.starboard}, load, models::kBoatTick);
  time_ += models::kBoatTick;
  const Quaterniond attitude = attitude_in(sea);
  const Vec2 acceleration = (state_.velocity - before) * (1 / models::kBoatTick);
  models::BoatMeasurements measurements{
      {time_,
       attitude.conjugate() * Vector3d(acceleration.x, acceleration.y, kStandardGravity) + accel_bias_ +
           0.03 * normal_triple(random_),
       turn_of(attitude_.conjugate() * attitude) / models::kBoatTick + gyro_bias_ + 0.004 * normal_triple(random_)}};
  attitude_ = attitude;
  if (ticks_ % kTicksAFix == 0) {
    const double kept = std::exp(-models::kBoatTick * kTicksAFix / kGpsMemory);
    gps_error_ = gps_error_ * kept + normal_pair(random_) * (kGpsPart * std::sqrt(1 - kept * kept));
    measurements.gps = state_.pose.position + gps_error_ + normal_pair(random_) * kGpsPart;
  }
  if (ticks_++ % kTicksABearing == 0)
    measurements.compass = state_.pose.heading + (compass_error_ + 2.5 * kDegree * random_.normal());
  return measurements;
}

std::optional<double> Vessel::bump(Vessel& a, Vessel& b) {
  const Vec2 way = b.state_.pose.position - a.state_.pose.position;
  const double overlap = 2 * models::BoatModel::kRadius - way.norm();
  if (overlap < 0) return std::nullopt;
  const Vec2 normal = unit_vector(way.direction());
  const Vec2 relative = a.state_.velocity - b.state_.velocity;
  const Vec2 impulse = normal * (std::max(relative.dot(normal), 0.0) / 2);
  a.state_.velocity = a.state_.velocity - impulse;
  b.state_.velocity = b.state_.velocity + impulse;
  a.state_.pose.position = a.state_.pose.position - normal * (overlap / 2);
  b.state_.pose.position = b.state_.pose.position + normal * (overlap / 2);
  return relative.norm();
}

}  // namespace driftlab::sim
