#pragma once

// One attempt to dock with a drifting boat.

#include "lab/parameters.hpp"
#include "labs/docking/lookout.hpp"
#include "sim/boats/vessel.hpp"

namespace driftlab::docking_lab {

struct Scenario {
  sim::Sea::Options sea;
  control::PilotOptions pilot;
  bool on_land = false;
  bool rendered = true;
  double distance = 4;  ///< m between the hulls
  double inertia = 1;   ///< both as Vessel::alter takes them
  double port_thrust = 1;

  explicit Scenario(const Parameters& parameters);
  /// As it is after the parameter `change`.
  [[nodiscard]] Scenario changed(const std::string& change) const;
  [[nodiscard]] double time_limit() const { return 26 + 1.5 * distance / pilot.cruise; }
};

struct Outcome {
  enum class Kind : std::uint8_t { kUnderWay, kDocked, kTooFast, kGlanced, kTimedOut };

  Kind kind = Kind::kUnderWay;
  double time = 0;
  double contact_speed = 0;
  double pixel_rms = 0;  ///< of the true error, while it steers by sight and once it has had two seconds to turn
  double mean_reward = 0;
};

class Trial {
 public:
  struct Moment {
    models::BoatState boat;
    Pose target;
    Vec2 believed;  ///< where GPS puts the target, from where the boat really is
    control::Pilot::Loop loop = control::Pilot::Loop::kIdle;
    double pixels = 0;  ///< NaN if the target is behind
    double shove = 0;
    std::size_t looks = 0;
  };

  /// As for Pilot. The moments and looks are kept only if `recorded`.
  Trial(const Scenario& scenario, std::uint32_t seed, control::Sarsa* learner, bool learning, bool recorded);

  /// One tick.
  void step();

  [[nodiscard]] bool over() const { return outcome_.kind != Outcome::Kind::kUnderWay; }
  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const sim::Sea& sea() const { return sea_; }
  [[nodiscard]] const std::vector<Moment>& moments() const { return moments_; }
  [[nodiscard]] const std::vector<Look>& looks() const { return looks_; }

 private:
  void advance();
  void record();

  Scenario scenario_;
  std::uint32_t seed_;
  bool recorded_;
  sim::Sea sea_;
  sim::Vessel boat_;
  sim::Vessel target_;
  control::Pilot pilot_;
  control::Pilot target_pilot_;
  Lookout lookout_;
  Outcome outcome_;
  std::size_t ticks_ = 0;
  std::size_t observed_ticks_ = 0;
  double squares_ = 0;
  std::vector<Moment> moments_;
  std::vector<Look> looks_;
};

}  // namespace driftlab::docking_lab
