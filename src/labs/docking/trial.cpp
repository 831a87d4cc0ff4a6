#include "labs/docking/trial.hpp"

namespace driftlab::docking_lab {
namespace {

/// Ticks for which both boats drift before the start, while their filters settle.
constexpr int kWarmUp = 400;
constexpr std::size_t kTurnTicks = 80;

}  // namespace

Scenario::Scenario(const Parameters& p)
    : on_land(p.text("surface") == "ground"), rendered(p.text("vision") == "pixels"), distance(p.number("distance")) {
  if (!on_land) sea = {p.number("current"), p.number("wind"), p.number("waves")};
  pilot = {on_land ? models::BoatModel::on_wheels() : models::BoatModel{},
           {p.number("kp"), p.number("ki"), p.number("kd")},
           p.is_on("rejection"),
           p.number("surge_rejection"),
           p.number("sway_rejection"),
           p.number("cruise"),
           std::round(p.number("delay") / models::kBoatTick) * models::kBoatTick,
           p.number("pixel_noise"),
           p.number("lead"),
           p.number("full_action"),
           p.number("detector_delay")};
}

Scenario Scenario::changed(const std::string& change) const {
  Scenario after = *this;
  if (change == "heavy") after.inertia = 5;
  if (change == "fouled") after.port_thrust = 0.4;
  if (change == "rough") after.sea.waves *= 2;
  return after;
}

Trial::Trial(const Scenario& scenario, std::uint32_t seed, control::Sarsa* learner, bool learning, bool recorded)
    : scenario_(scenario),
      seed_(seed),
      recorded_(recorded),
      sea_(scenario.sea, seed),
      boat_(scenario.pilot.model, sea_, {}, -kWarmUp * models::kBoatTick, seed, 0),
      target_(scenario.pilot.model, sea_, {}, -kWarmUp * models::kBoatTick, seed, 1),
      pilot_(scenario.pilot, learner, learning),
      target_pilot_(scenario.pilot),
      lookout_(scenario.pilot, scenario.rendered, seed) {
  // The boat keeps its bow within 22° of the target's bearing meanwhile. The target is turned any way.
  Random random(seed, 12);
  const Vec2 way{scenario.distance + 2 * models::BoatModel::kRadius, 0};
  const Angle heading(random.uniform(-22, 22) * kDegree);
  boat_.alter(scenario.inertia, scenario.port_thrust);
  boat_.place({{}, heading});
  target_.place({way, Angle(random.uniform(0, kTwoPi))});
  for (int tick = 0; tick < kWarmUp; ++tick) {
    pilot_.go({}, pilot_.navigator().pose().heading + (heading - boat_.state().pose.heading));
    advance();
    target_.place({boat_.state().pose.position + way, target_.state().pose.heading});
  }
  record();
}

void Trial::advance() {
  pilot_.sense(boat_.step(sea_, pilot_.thrust()));
  target_pilot_.sense(target_.step(sea_, {}));
}

void Trial::record() {
  const auto truth = true_sight(boat_.state().pose, target_.state().pose.position);
  if (pilot_.loop() == control::Pilot::Loop::kVision && truth && ++observed_ticks_ > kTurnTicks) {
    squares_ += square(std::min(std::abs(truth->pixels), models::BoatCamera::kWidth / 2.0));
    outcome_.pixel_rms = std::sqrt(squares_ / static_cast<double>(observed_ticks_ - kTurnTicks));
  }
  if (!recorded_) return;
  const Vec2 believed =
      boat_.state().pose.position + target_pilot_.navigator().pose().position - pilot_.navigator().pose().position;
  moments_.push_back({boat_.state(), target_.state().pose, believed, pilot_.loop(), truth ? truth->pixels : NAN,
                      pilot_.navigator().shove().x, looks_.size()});
}

void Trial::step() {
  pilot_.dock(target_pilot_.navigator().pose().position);
  const Look* look = lookout_.step(pilot_, [&] {
    return sim::WaterShot{
        boat_.world_from_boat(), {target_.world_from_boat()}, outcome_.time, seed_, scenario_.on_land};
  });
  if (look != nullptr && recorded_) looks_.push_back(*look);
  advance();
  outcome_.time = static_cast<double>(++ticks_) * models::kBoatTick;
  outcome_.mean_reward = pilot_.mean_reward();
  record();
  if (const auto speed = sim::Vessel::bump(boat_, target_)) {
    outcome_.contact_speed = *speed;
    outcome_.kind = latches(boat_.state().pose, target_.state().pose.position, *speed) ? Outcome::Kind::kDocked
                    : *speed >= kGentleContact                                         ? Outcome::Kind::kTooFast
                                                                                       : Outcome::Kind::kGlanced;
  } else if (outcome_.time >= scenario_.time_limit()) {
    outcome_.kind = Outcome::Kind::kTimedOut;
  }
  if (over()) pilot_.end_docking();
}

}  // namespace driftlab::docking_lab
