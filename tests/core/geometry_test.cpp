#include "driftlab/core/random.hpp"
#include "driftlab/core/trajectory.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {

TEST(Angle, WrapsIntoTheHalfOpenCircle) {
  EXPECT_EQ(wrap_angle(kPi), kPi);
  EXPECT_EQ(wrap_angle(-kPi), kPi);
  Random random(1);
  for (int i = 0; i < 1000; ++i) {
    const double raw = random.uniform(-100, 100);
    const double wrapped = Angle(raw).radians();
    EXPECT_LE(std::abs(wrapped), kPi);
    EXPECT_NEAR(std::sin(wrapped), std::sin(raw), 1e-12);
    EXPECT_NEAR(std::cos(wrapped), std::cos(raw), 1e-12);
  }
}

TEST(Angle, DifferenceIsTheShortWayRound) {
  EXPECT_NEAR(Angle(-3) - Angle(3), kTwoPi - 6, 1e-12);
}

TEST(Trajectory, InterpolatesAcrossTheWrapButNotAcrossGapsOrEnds) {
  const Trajectory path{{0, {{0, 0}, Angle(3)}}, {2, {{4, 2}, Angle(-3)}}, {100, {{9, 9}, Angle(0)}}};
  const Pose middle = pose_at(path, 1).value();
  EXPECT_EQ(middle.position, (Vec2{2, 1}));
  EXPECT_NEAR(std::abs(middle.heading.radians()), kPi, 1e-12);
  EXPECT_TRUE(pose_at(path, 100));
  for (const double time : {-0.1, 50.0, 100.1}) EXPECT_FALSE(pose_at(path, time)) << time;
}

}  // namespace driftlab::testing
