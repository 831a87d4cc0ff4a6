#include "sim/boats/sea.hpp"

#include "driftlab/core/imu_sample.hpp"

namespace driftlab::sim {

Sea::Sea(const Options& options, std::uint32_t seed) : options_(options) {
  Random random(seed, 11);
  current_direction_ = Angle(random.uniform(0, kTwoPi));
  wind_direction_ = Angle(random.uniform(0, kTwoPi));
  for (Wave& wave : waves_)
    wave = {unit_vector(wind_direction_ + 0.6 * random.normal()), kTwoPi / random.uniform(1.2, 3),
            random.uniform(0, kTwoPi), 2.5 * random.normal()};
  for (double& phase : phases_) phase = random.uniform(0, kTwoPi);
}

double Sea::wander(std::size_t index, double time, double period) const {
  return 0.6 * std::sin(kTwoPi * time / period + phases_.at(2 * index)) +
         0.4 * std::sin(kTwoPi * time / (0.37 * period) + phases_.at(2 * index + 1));
}

Vec2 Sea::current(double time) const {
  return unit_vector(current_direction_ + 0.25 * wander(0, time, 90)) *
         (options_.current * (1 + 0.2 * wander(1, time, 50)));
}

Vec2 Sea::wind(double time) const {
  return unit_vector(wind_direction_ + 0.4 * wander(2, time, 17)) * (options_.wind * (1 + 0.5 * wander(3, time, 6)));
}

models::BoatLoad Sea::waves_at(double time, Vec2 place) const {
  constexpr double kSwell = 0.4;
  // The mean square of a sine is a half, and that of wander() 0.26.
  const double amplitude = options_.waves * (1 + kSwell * wander(4, time, 40)) /
                           std::sqrt((1 + 0.26 * square(kSwell)) * static_cast<double>(waves_.size()) / 2);
  models::BoatLoad load;
  for (const Wave& wave : waves_) {
    // In deep water the wave number is ω² / g.
    const Vec2 swing =
        unit_vector(Angle(wave.rate * (time - wave.rate / kStandardGravity * wave.direction.dot(place)) + wave.phase)) *
        amplitude;
    load.acceleration = load.acceleration + wave.direction * swing.x;
    load.water = load.water + wave.direction * (swing.y / wave.rate);
    load.spin_up += wave.twist * swing.y;
  }
  return load;
}

models::BoatLoad Sea::load(double time, const Pose& boat) const {
  constexpr double kWindage = 0.005;  // 1/m: half the air's density times the drag area, over the mass
  models::BoatLoad load = waves_at(time, boat.position);
  const Vec2 push = wind(time) * (kWindage * wind(time).norm());
  load.water = load.water + current(time);
  load.acceleration = load.acceleration + push;
  load.spin_up += 3 * push.dot(unit_vector(boat.heading).left());
  return load;
}

}  // namespace driftlab::sim
