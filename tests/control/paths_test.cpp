#include "driftlab/control/paths/grid_routes.hpp"
#include "driftlab/control/paths/shortest_paths.hpp"
#include "driftlab/control/pose_controller.hpp"
#include "driftlab/models/motion/velocity_model.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

void expect_reaches(const control::CarPath& path, const Pose& goal, double radius) {
  const Pose end = path.at(path.length()).pose;
  EXPECT_LT((end.position - goal.position).norm(), 1e-5) << path.word();
  EXPECT_NEAR(end.heading - goal.heading, 0, 1e-6);
  for (const control::PathSegment& segment : path.segments)
    EXPECT_LE(std::abs(segment.end_curvature), 1 / radius + 1e-6);
}

/// Gives the last pose. The speed must keep its sign.
Pose drive(const control::PolarGains& gains, Pose pose, const Pose& goal) {
  control::PoseController controller({gains}, goal);
  double first_speed = 0;
  for (int tick = 0; tick < 1400; ++tick) {
    const control::Velocity command = controller.command(pose);
    if (tick == 0) first_speed = command.speed;
    EXPECT_GE(command.speed * first_speed, 0);
    pose = models::along_arc(pose, 0.005 * command.speed, 0.005 * command.turn_rate);
  }
  return pose;
}

}  // namespace

TEST(ShortestPaths, ReachTheGoalWithinTheTurningLimitAndInOrderOfLength) {
  Random random(3);
  for (int pair = 0; pair < 1500; ++pair) {
    // Every third pair is on a lattice, where circles coincide and touch.
    const auto value = [&](double reach, double step) {
      const double drawn = random.uniform(-reach, reach);
      return pair % 3 == 0 ? std::round(drawn / step) * step : drawn;
    };
    const Pose from{{value(3, 1), value(3, 1)}, Angle(value(kPi, kPi / 2))};
    const Pose to{{value(3, 1), value(3, 1)}, Angle(value(kPi, kPi / 2))};
    const double radius = pair % 3 == 0 ? 1 : random.uniform(0.3, 2);
    const control::CarPath dubins = control::dubins_path(from, to, radius);
    const control::CarPath reversing = control::reeds_shepp_path(from, to, radius);
    const control::CarPath smooth = control::clothoid_path(from, to, radius, radius * random.uniform(0.01, 3));
    for (const control::CarPath* path : {&dubins, &reversing, &smooth}) expect_reaches(*path, to, radius);
    EXPECT_LE(reversing.length(), dubins.length() + 1e-6);
    EXPECT_LE(dubins.length(), smooth.length() + 1e-6);
    EXPECT_NEAR(reversing.length(), control::reeds_shepp_path(to, from, radius).length(), 1e-6);
    double curvature = 0;
    for (const control::PathSegment& segment : smooth.segments) {
      EXPECT_NEAR(segment.curvature, std::exchange(curvature, segment.end_curvature), 1e-12);
      EXPECT_GE(segment.length, 0);
    }
    EXPECT_EQ(curvature, 0);
  }
}

TEST(ShortestPaths, MatchClosedForms) {
  const Pose origin;
  EXPECT_NEAR(control::dubins_path(origin, {{5, 0}}, 1).length(), 5, 1e-9);
  EXPECT_NEAR(control::dubins_path(origin, origin, 1).length(), 0, 1e-9);
  EXPECT_NEAR(control::dubins_path(origin, {{0, 4}, Angle(kPi)}, 2).length(), kTwoPi, 1e-9);
  EXPECT_NEAR(control::dubins_path(origin, {{}, Angle(kPi)}, 1).length(), 7 * kPi / 3, 1e-9);
  EXPECT_NEAR(control::reeds_shepp_path(origin, {{}, Angle(kPi)}, 1).length(), kPi, 1e-9);
  EXPECT_EQ(control::reeds_shepp_path(origin, {{-3, 0}}, 1).word(), "S-");
  // Fresnel's C(1) and S(1).
  const Vec2 end = control::PathSegment{1, 0, kPi}.after(origin).position;
  EXPECT_NEAR(end.x, 0.7798934, 1e-7);
  EXPECT_NEAR(end.y, 0.4382591, 1e-7);
}

TEST(PoseController, BringsTheRingHomeWithoutChangingGear) {
  const Pose goal{{1, -2}, Angle(0.7)};
  for (int start = 0; start < 48; ++start) {
    const Pose end =
        drive({}, {goal * (unit_vector(Angle(start * kPi / 8)) * 3), goal.heading + (start % 3) * 2.0}, goal);
    EXPECT_LT((end.position - goal.position).norm(), 1e-4) << start;
    EXPECT_NEAR(end.heading - goal.heading, 0, 0.01) << start;
  }
}

TEST(PoseController, ConvergesJustWhereTheGainsAreCalledStable) {
  for (const double alpha : {1.0, 2.5, 4.0, 8.0}) {
    for (const double beta : {-3.0, -0.5, 0.5}) {
      const control::PolarGains gains{3, alpha, beta};
      const Pose end = drive(gains, {{-3, 0.15}}, {});
      const double angles = std::hypot((end.position * -1).direction().radians(), end.heading.radians());
      EXPECT_EQ(angles < 0.03, gains.stable()) << alpha << " " << beta;
      EXPECT_EQ(gains.slowest_rate() < 0, gains.stable());
    }
  }
}

TEST(GridRoutes, GoRoundAWallAndNotThroughItsCorners) {
  Image costs(7, 5, 1);
  for (int y = 0; y < 4; ++y) costs.at(3, y) = HUGE_VALF;
  EXPECT_NEAR(control::GridRoutes(costs, {0, 0}).cost_to({6, 0}), 6 + 4 * std::sqrt(2), 1e-5);
  EXPECT_EQ(control::GridRoutes(costs, {0, 0}).route_to({6, 0}).size(), 11);
  costs.at(4, 4) = HUGE_VALF;
  EXPECT_TRUE(std::isinf(control::GridRoutes(costs, {0, 0}).cost_to({6, 0})));
}

}  // namespace driftlab::testing
