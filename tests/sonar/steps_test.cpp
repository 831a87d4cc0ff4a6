#include "driftlab/landmarks/mapless_filter.hpp"
#include "driftlab/sonar/fusion/step_chain.hpp"
#include "driftlab/sonar/fusion/step_fusion.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using Kind = sonar::StepChain::Kind;

sonar::StepChain::Link link(std::size_t from, double up, double turn = 0) {
  return {from, {{{0, up}, Angle(turn)}}};
}

PoseEstimate forward_by(double metres, double deviation) {
  return {{{metres, 0}, {}}, Eigen::Vector3d(deviation, deviation, 1e-3).cwiseAbs2().asDiagonal()};
}

TEST(StepChain, BridgesGapsAtTheStartInTheMiddleAndAtTheEnd) {
  sonar::StepChain chain(1);
  for (const auto& next : std::vector<std::optional<sonar::StepChain::Link>>{{}, link(1, 10), {}, link(3, 20), {}})
    chain.add(next);
  EXPECT_THAT(chain.distances(), ::testing::ElementsAre(0, 10, 20, 35, 55, 70));
  EXPECT_EQ(chain.count(Kind::kBridged), 3U);
}

TEST(StepChain, SharesAMotionAcrossALostFrameExactly) {
  sonar::StepChain chain(1);
  chain.add({});
  chain.add({});
  chain.add(link(0, 30, 0.9));
  EXPECT_EQ(chain.count(Kind::kSpanned), 3U);
  EXPECT_LT((chain.poses()[3].position - Vec2{0, 30}).norm(), 1e-9);
  EXPECT_NEAR(chain.poses()[2].heading.radians(), 0.6, 1e-12);
}

TEST(StepChain, NoiseAtRestIsNoDistance) {
  sonar::StepChain chain(2);
  Random random(1);
  for (int i = 0; i < 500; ++i) chain.add(link(0, 0.2 * random.normal()));
  EXPECT_LT(chain.distances().back(), 1);
}

TEST(Kalman, EqualsWeightedLeastSquares) {
  Random random(2);
  bayes::Gaussian<2> state{.covariance = 100 * Eigen::Matrix2d::Identity()};
  Eigen::Matrix2d information = state.covariance.inverse();
  Eigen::Vector2d pull = Eigen::Vector2d::Zero();
  for (int i = 0; i < 20; ++i) {
    const Eigen::Vector2d slope{random.normal(), random.normal()};
    const double measurement = random.normal();
    const double variance = random.uniform(0.1, 2);
    state.update(measurement - slope.dot(state.mean), slope, variance);
    information += slope * slope.transpose() / variance;
    pull += slope * measurement / variance;
  }
  EXPECT_TRUE(state.mean.isApprox(information.inverse() * pull, 1e-9));
  EXPECT_TRUE(state.covariance.isApprox(information.inverse(), 1e-9));
}

TEST(StepFusion, LearnsTheScaleAndRidesOverEitherGap) {
  Random random(3);
  sonar::StepFusion fusion({.scale = 17, .scale_doubt = 0.2, .usual_step = 2});
  double distance = 0;
  for (int i = 0; i < 200; ++i) {
    const double step = 2 + std::sin(i / 7.0);
    distance += step;
    sonar::FusionMeasurements measurements;
    if (i < 60 || i > 90) measurements.sonar = forward_by(20 * step + 0.2 * random.normal(), 0.2);
    if (i < 120) measurements.length = step + 0.04 * random.normal();
    fusion.step(measurements);
  }
  EXPECT_NEAR(fusion.scale(), 20, 0.15);
  EXPECT_NEAR(fusion.distance() / distance, 1, 0.005);
}

TEST(StepFusion, FollowsATurnThatAWaterfallCannotSee) {
  Random random(4);
  sonar::StepFusion fusion({.usual_step = 2, .unseen_turns = true});
  Pose truth;
  Moments miss;
  for (int i = 0; i < 300; ++i) {
    truth = truth * Pose{{2, 0}, Angle(0.03)};
    fusion.step({.sonar = forward_by(2, 0.01), .position = truth.position + Vec2{random.normal(), random.normal()}});
    miss.add((fusion.pose().position - truth.position).norm());
  }
  EXPECT_LT(miss.mean_square(), 1.1);  // The fixes alone have 2.
  EXPECT_NEAR(fusion.distance(), 600, 6);
}

TEST(MaplessFilter, AStepIsTheProductOfModelAndMeasurements) {
  landmarks::MaplessFilter filter(
      {.particles = 20000, .compass_noise = 1e-6},
      {.forward_noise = {0, 0, 0.04}, .turn_noise = {0, 0, 1e-8}, .slip_noise = {0, 0, 0.04}}, Random(5));
  const bayes::CloudSummary belief = filter.step({1, {1, 0, 1}, {forward_by(1.3, 0.2), forward_by(1.6, 0.2)}});
  EXPECT_NEAR(belief.mean.position.x, 1.3, 0.005);
  EXPECT_NEAR(belief.covariance.xx, 0.04 / 3, 0.001);
}

TEST(MaplessFilter, LearnsACurrentAndCoastsOnIt) {
  const models::MotionParameters guess{
      .forward_noise = {0, 0, 1e-3}, .turn_noise = {0, 0, 1e-6}, .slip_noise = {0, 0, 1e-3}};
  const models::MotionModel truth({.current_x = 0.2, .current_y = -0.3}, {1.5, 0.1, 1});
  landmarks::Calibration deviations{};
  deviations[landmarks::kCurrentX] = deviations[landmarks::kCurrentY] = 0.5;
  landmarks::MaplessFilter filter(
      {.compass_noise = 0.01, .learning = {{.guess = {guess}, .memory = 30, .deviations = deviations}}}, guess,
      Random(6));
  Pose pose;
  Pose believed;
  for (int i = 1; i <= 100; ++i) {
    const Pose before = std::exchange(pose, truth.predict(pose));
    landmarks::StepMeasurements measurements{1.0 * i, {1.5, 0.1, 1}, {}, pose.heading};
    if (i <= 60) measurements.motions.push_back({before.inverse() * pose, forward_by(0, 0.02).covariance});
    believed = filter.step(measurements).mean;
  }
  EXPECT_NEAR(filter.model().current_y, -0.3, 0.01);
  EXPECT_LT((believed.position - pose.position).norm(), 0.5);  // The current adds 14 m while it is blind.
}

}  // namespace
}  // namespace driftlab::testing
