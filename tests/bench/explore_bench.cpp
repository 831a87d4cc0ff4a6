// Times the explorer's replanning, from measurement its map to the winner, in a tank and in one of ten times the area.

#include <chrono>
#include <cstdio>

#include "driftlab/control/exploration/explorer.hpp"
#include "sim/sonar/tank.hpp"

namespace driftlab::testing {
namespace {

/// The vehicle is taken to follow its plan. In the large tank most of the water is mapped beforehand, since known
/// water is what a replan has to work through.
void time_replans(Vec2 size, double known_until) {
  const models::OccupancyGrid tank = sim::tank_grid(size, sim::random_obstacles(size, 1));
  const models::EchoModel sonar;
  Random random(1);
  models::EchoMap map(tank);
  for (int x = 0; x < known_until; x += 3) {
    for (int y = 2; y < size.y; y += 3) {
      for (int look = 0; look < 16; ++look)
        map.update(sonar, models::sweep(sonar, tank, {{x + 1.0, 1.0 * y}, Angle(look * kPi / 2)}, random));
    }
  }
  const Vec2 start{known_until + 2, 2};
  control::SplinePath path = control::SplinePath::resting({start, 0});
  control::Explorer explorer(control::Strategy::kInformation, {}, {}, 1);
  control::Looks looks;
  double sum = 0;
  double worst = 0;
  constexpr int kReplans = 50;
  for (int second = 0; second < kReplans; ++second) {
    for (const double time : {0.25, 0.5, 0.75, 1.0}) {
      map.update(sonar, models::sweep(sonar, tank, path.at(time).at.pose(), random));
      looks.add(path.at(time).at.pose());
    }
    const auto before = std::chrono::steady_clock::now();
    path = explorer.plan(control::WaterChart(map, looks, sonar.range, start), path.after(1)).winner.path;
    const double time = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - before).count();
    sum += time;
    worst = std::max(worst, time);
  }
  std::printf(R"({"area": %g, "mean": %g, "worst": %g})"
              "\n",
              size.x * size.y, sum / kReplans, worst);
}

}  // namespace
}  // namespace driftlab::testing

int main() {  // NOLINT(bugprone-exception-escape): a failure should end it
  driftlab::testing::time_replans({20, 10}, 0);
  driftlab::testing::time_replans({62.5, 32}, 50);
}
