#pragma once

// Robots that the learner was not built with, as Driftlab logs. They use none of the product's models: the drive is
// integrated in small steps, and the noise is not of the form that the learner fits.

#include <fmt/core.h>

#include <string>
#include <vector>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"

namespace driftlab::testing {

struct StrangeRobot {
  double size = 10;  ///< m across the field
  double speed = 0.4;
  double seconds = 300;
  int landmarks = 8;
  double reach = 1;  ///< of the sensor, as a share of the field
  double sighting_period = 0.5;
  double blind_seconds = 0;  ///< of every hundred
  bool ranges = true, bearings = true, named = true, mapped = true, fixes = false;
  double speed_scale = 1, turn_scale = 1, range_scale = 1, delay = 0;
  Vec2 mount;
  double wheel_noise = 0.05, range_noise = 0.05, bearing_noise = 0.02, outliers = 0;

  /// Members take turns at sparse sightings, one beacon, ranges alone, bearings alone, long gaps and none of these.
  static StrangeRobot member(int number) {
    Random random(static_cast<std::uint64_t>(number), 77);
    const auto within = [&](double factor) { return std::pow(factor, 2 * random.uniform() - 1); };
    StrangeRobot robot;
    robot.size = 15 * within(3);
    robot.speed = robot.size / 30 * within(1.5);
    robot.speed_scale = within(1.15);
    robot.turn_scale = within(1.3);
    robot.range_scale = within(1.05);
    robot.delay = 0.3 * random.uniform();
    robot.mount = {0.15 * random.normal(), 0.03 * random.normal()};
    robot.wheel_noise = 0.04 * within(3);
    robot.range_noise = 0.008 * robot.size * within(3);
    robot.bearing_noise = 0.02 * within(3);
    robot.outliers = 0.04 * random.uniform();
    const int kind = number % 6;
    if (kind == 0) robot.reach = 0.2, robot.sighting_period = 2;
    if (kind == 1) robot.landmarks = 1;
    robot.bearings = kind != 1 && kind != 2;
    robot.ranges = kind != 3;
    if (kind == 4) robot.blind_seconds = 60;
    return robot;
  }

  [[nodiscard]] std::vector<Vec2> places(int seed) const {
    Random random(static_cast<std::uint64_t>(seed), 78);
    std::vector<Vec2> all;
    all.reserve(static_cast<std::size_t>(landmarks));
    for (int i = 0; i < landmarks; ++i)
      all.push_back(unit_vector(Angle(2.4 * i + 0.3 * random.normal())) *
                    (0.55 * size * std::sqrt((i + 0.5) / landmarks)));
    return all;
  }

  [[nodiscard]] std::string log(int seed) const {
    constexpr double kTick = 0.1;
    Random random(static_cast<std::uint64_t>(seed), 79);
    const std::vector<Vec2> map = places(seed);
    std::string text = "type,t,id,x,y,theta,v,omega,range,bearing\n";
    for (std::size_t i = 0; mapped && i < map.size(); ++i)
      text += fmt::format("landmark,,{},{},{}\n", i + 1, map[i].x, map[i].y);

    Pose pose{{-0.3 * size, -0.3 * size}, Angle(0.5)};
    Vec2 goal;
    std::vector<Vec2> commands;  // of speed and turn rate
    const auto late = static_cast<std::size_t>(std::lround(delay / kTick));
    for (int tick = 0; tick <= seconds / kTick; ++tick) {
      const double t = tick * kTick;
      text += fmt::format("truth,{:.1f},,{},{},{}\n", t, pose.position.x, pose.position.y, pose.heading.radians());
      if (tick > 0 && tick % std::lround(sighting_period / kTick) == 0 && std::fmod(t, 100) < 100 - blind_seconds)
        text += observations(t, pose, map, random);
      if ((goal - pose.position).norm() < 0.12 * size)
        goal = Vec2{random.uniform() - 0.5, random.uniform() - 0.5} * size;
      const double turn_rate = std::clamp((goal - pose.position).direction() - pose.heading, -0.6, 0.6);
      commands.push_back({speed * (1 - std::abs(turn_rate)) * (1 + 0.3 * std::sin(t / 7)), turn_rate});
      text += fmt::format("velocity,{:.1f},,,,,{},{}\n", t, commands.back().x, turn_rate);

      const Vec2 acting = commands[commands.size() - std::min(late + 1, commands.size())];
      const double noise = wheel_noise * std::sqrt(kTick);
      const double turn = turn_scale * acting.y * kTick + noise * (std::abs(acting.y) + 0.1) * random.normal();
      const double distance = acting.x * (speed_scale * kTick + noise * random.normal());
      pose = {pose.position + unit_vector(pose.heading + turn / 2) * distance, pose.heading + turn};
    }
    return text;
  }

 private:
  [[nodiscard]] std::string observations(double t, const Pose& pose, const std::vector<Vec2>& map,
                                         Random& random) const {
    const Vec2 sensor = pose * mount;
    std::string text;
    if (fixes) {
      const Vec2 fix = sensor + Vec2{random.normal(), random.normal()} * range_noise;
      text += fmt::format("fix,{:.1f},,{},{}\n", t, fix.x, fix.y);
    }
    for (std::size_t i = 0; i < map.size(); ++i) {
      const Vec2 sight = map[i] - sensor;
      if (sight.norm() > reach * size || (map.size() > 2 && random.uniform() < 0.5)) continue;
      const double wild = random.uniform() < outliers ? 20 : 1;
      const double range = std::abs(range_scale * sight.norm() + wild * range_noise * random.normal());
      const double bearing = wrap_angle((sight.direction() - pose.heading) + wild * bearing_noise * random.normal());
      text += fmt::format("sighting,{:.1f},{},,,,,,{},{}\n", t, named ? std::to_string(i + 1) : "",
                          ranges ? std::to_string(range) : "", bearings ? std::to_string(bearing) : "");
    }
    return text;
  }
};

}  // namespace driftlab::testing
