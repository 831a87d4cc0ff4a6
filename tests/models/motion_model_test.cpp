#include "support/helpers.hpp"
#include "support/tour.hpp"

namespace driftlab::testing {
namespace {

const Pose kFrom{{1, -2}, Angle(2.9)};

models::MotionParameters drifting() {
  models::MotionParameters p = usual_robot().motion;
  p.speed_scale = 1.1;
  p.turn_offset = 0.05;
  p.swing = 0.2;
  p.current_x = 0.3;
  return p;
}

}  // namespace

TEST(MotionModel, FollowsTheTextbookArcAndItsStraightLimit) {
  const double theta = kFrom.heading.radians();
  for (const auto& [v, w] : {std::pair(3.0, 0.1), {-2.0, 0.7}, {1.0, -2.5}}) {
    const Pose to = models::MotionModel({}, models::Control::from_velocity(v, w, 1)).predict(kFrom);
    EXPECT_NEAR(to.position.x, 1 + v / w * (std::sin(theta + w) - std::sin(theta)), 1e-12);
    EXPECT_NEAR(to.position.y, -2 - v / w * (std::cos(theta + w) - std::cos(theta)), 1e-12);
    EXPECT_NEAR(to.heading - kFrom.heading, w, 1e-12);
  }
  const Pose straight = models::MotionModel({}, models::Control::from_velocity(3, 0, 2)).predict(kFrom);
  EXPECT_NEAR((straight.position - kFrom.position - unit_vector(kFrom.heading) * 6).norm(), 0, 1e-12);
}

TEST(MotionModel, ExplainAndRetrodictUndoAMotion) {
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const models::Motion motion{random.uniform(-5, 5), random.uniform(-3, 3), random.uniform(-1, 1)};
    const models::Motion found = models::MotionModel({}, {}).explain(kFrom, models::apply_motion(kFrom, motion));
    EXPECT_NEAR(found.forward, motion.forward, 1e-9);
    EXPECT_NEAR(found.turn, motion.turn, 1e-9);
    EXPECT_NEAR(found.slip, motion.slip, 1e-9);

    const models::MotionModel model(drifting(), {motion.forward, motion.turn, 0.5});
    EXPECT_NEAR((model.retrodict(model.predict(kFrom)).position - kFrom.position).norm(), 0, 1e-9);
  }
}

TEST(MotionModel, OnlyTheCurrentMovesARobotThatIsToStandStill) {
  models::MotionParameters p = drifting();
  p.speed_offset = 1;
  const Pose to = models::MotionModel(p, {0, 0, 2}).predict(kFrom);
  EXPECT_EQ(to.position, (kFrom.position + Vec2{0.6, 0}));
  EXPECT_EQ(to.heading - kFrom.heading, 0);
}

TEST(MotionModel, HasTheThesisVariancesAtOneSecondAndScalesThemWithTime) {
  models::MotionParameters p;
  p.forward_noise = {0.05, 0.02, 0.3};
  const double per_second = 9 * 0.05 + 0.01 * 0.02 + 0.3;
  EXPECT_NEAR(square(models::MotionModel(p, models::Control::from_velocity(3, 0.1, 1)).deviation().forward), per_second,
              1e-12);
  EXPECT_NEAR(square(models::MotionModel(p, {0.75, 0.025, 0.25}).deviation().forward), per_second / 4, 1e-12);
}

// Straight, turning hard, reversing, spinning on the spot and standing still.
TEST(MotionModel, DensityIntegratesToOneAndAgreesWithTheSampler) {
  for (const models::Control control : {models::Control{2, 0, 1}, {2, 1.8, 1}, {-2, -0.5, 1}, {0, 1, 1}, {0, 0, 1}}) {
    const models::MotionModel model = models::MotionModel(drifting(), control).inflated(1.2);
    Random random(2);
    std::array<Moments, 3> sampled, integrated;
    const Pose centre = model.predict(kFrom);
    for (int i = 0; i < 50000; ++i) {
      const Pose pose = model.sample(kFrom, random);
      sampled[0].add(pose.position.x - centre.position.x);
      sampled[1].add(pose.position.y - centre.position.y);
      sampled[2].add(pose.heading - centre.heading);
    }
    constexpr int kHalf = 35;
    std::array<double, 3> cell{};
    for (std::size_t axis = 0; axis < 3; ++axis) cell[axis] = 6 * std::sqrt(sampled[axis].variance()) / kHalf;
    double mass = 0;
    for (int i = -kHalf; i <= kHalf; ++i) {
      for (int j = -kHalf; j <= kHalf; ++j) {
        for (int k = -kHalf; k <= kHalf; ++k) {
          const std::array offset{i * cell[0], j * cell[1], k * cell[2]};
          const Pose pose{centre.position + Vec2{offset[0], offset[1]}, centre.heading + offset[2]};
          const double share = std::exp(model.log_density(kFrom, pose)) * cell[0] * cell[1] * cell[2];
          mass += share;
          for (std::size_t axis = 0; axis < 3; ++axis) integrated[axis].add(offset[axis], share);
        }
      }
    }
    EXPECT_NEAR(mass, 1, 0.005) << control.distance << ", " << control.turn;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      EXPECT_NEAR(sampled[axis].mean(), integrated[axis].mean(), 0.02 * std::sqrt(sampled[axis].variance()));
      EXPECT_NEAR(sampled[axis].variance() / integrated[axis].variance(), 1, 0.03);
    }
  }
}

TEST(Odometry, GivesTheSameControlsFromVelocitiesAndIncrements) {
  models::Odometry velocities(10), increments(10);
  velocities.add_velocity(12, 1, 0.5);
  velocities.add_velocity(12, 99, 99);  // a repeated stamp lasts no time
  velocities.add_velocity(13, 4, -1);
  increments.add_increment(12, 1.5, 1);
  increments.add_increment(12, 0.5, 0);  // a repeated stamp adds up
  increments.add_increment(13, 4, -1);
  for (const models::Odometry& odometry : {velocities, increments}) {
    EXPECT_DOUBLE_EQ(odometry.between(11, 12.5).distance, 3);
    EXPECT_DOUBLE_EQ(odometry.between(11, 12.5).turn, 0);
    EXPECT_DOUBLE_EQ(odometry.between(11, 12.5, 0.5).distance, 1.5);
    EXPECT_DOUBLE_EQ(odometry.between(10, 11, 0.5).distance, 1);
    EXPECT_DOUBLE_EQ(odometry.between(13, 20).distance, 0);
    EXPECT_DOUBLE_EQ(odometry.shifted(-10).between(1, 2.5).distance, 3);
  }
}

}  // namespace driftlab::testing
