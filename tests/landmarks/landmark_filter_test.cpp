#include "driftlab/landmarks/landmark_filter.hpp"

#include "driftlab/landmarks/particle_kernels.hpp"
#include "support/helpers.hpp"
#include "support/plain_filter.hpp"
#include "support/tour.hpp"

namespace driftlab::testing {
namespace {

bayes::ParticleCloud scattered(std::size_t count, Random& random) {
  bayes::ParticleCloud cloud;
  cloud.reset(count);
  for (std::size_t i = 0; i < count; ++i) {
    cloud.set_pose(i, {{30 + 2 * random.normal(), 40 + random.normal()}, Angle(3 + random.normal())});
    cloud.log_weight[i] = static_cast<float>(2 * random.normal() - 500);
  }
  return cloud;
}

}  // namespace

TEST(ParticleCloud, SummaryMatchesPlainSumsAtEverySizeOfPadding) {
  Random random(1);
  for (const std::size_t count : {1, 2, 3, 4, 501, 1002}) {
    bayes::ParticleCloud cloud = scattered(count, random);
    Moments x, y, xy, sin, cos;
    double total = 0, squares = 0, largest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double w = std::exp(cloud.log_weight[i] + 500.0);
      total += w;
      squares += w * w;
      largest = std::max(largest, w);
      x.add(cloud.x[i], w);
      y.add(cloud.y[i], w);
      xy.add(double{cloud.x[i]} * cloud.y[i], w);
      sin.add(std::sin(cloud.heading[i]), w);
      cos.add(std::cos(cloud.heading[i]), w);
    }
    std::vector<float> weights;
    const bayes::CloudSummary summary = bayes::normalise(cloud, weights);
    EXPECT_NEAR(summary.mean.position.x, x.mean(), 1e-4);
    EXPECT_NEAR(summary.mean.heading - Angle(std::atan2(sin.mean(), cos.mean())), 0, 1e-4);
    EXPECT_NEAR(summary.covariance.yy, y.variance(), 1e-4);
    EXPECT_NEAR(summary.covariance.xy, xy.mean() - x.mean() * y.mean(), 1e-4);
    EXPECT_NEAR(summary.effective_size, total * total / squares, 1e-2);
    EXPECT_NEAR(summary.weight_spread, largest / total - 1 / static_cast<double>(count), 1e-5);
    EXPECT_NEAR(summary.log_total_weight, std::log(total) - 500, 1e-4);
  }
}

TEST(Resampling, PicksTheParticlesThatTheTextbookDoes) {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    bayes::ParticleCloud cloud = scattered(1 + random.index(60), random);
    std::vector<float> weights;
    bayes::normalise(cloud, weights);
    const std::size_t count = 1 + random.index(90);
    const double offset = random.uniform();
    std::vector<std::uint32_t> parents;
    bayes::low_variance_parents(weights, cloud.size(), count, offset, parents);
    ASSERT_EQ(parents, textbook_resampling(weights, count, offset));
  }
}

TEST(Kernels, WeighAsThePlainModelDoes) {
  Random random(3);
  models::RobotModel model = usual_robot();
  model.sensor.range_scale = 1.05;
  model.sensor.bearing_widening = 3;
  for (const models::SensorKind kind :
       {models::SensorKind::kRange, models::SensorKind::kBearing, models::SensorKind::kRangeBearing}) {
    const auto observations = Tour::observations(model, Tour(model, 1, 1, kind).steps[0]);
    bayes::ParticleCloud cloud = scattered(1001, random);
    cloud.reset(1001);
    landmarks::weigh_particles(cloud, observations);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      double expected = -std::log(1001.0);
      for (const auto& observation : observations)
        expected += observation.log_density(cloud.pose(i)) - observation.log_normaliser();
      ASSERT_NEAR(cloud.log_weight[i], expected, 1e-3);
    }
  }
}

TEST(Kernels, MoveAsThePlainModelDoes) {
  Random random(4);
  models::MotionParameters p = usual_robot().motion;
  p.current_y = 0.5;
  p.swing = 0.3;
  const models::MotionModel motion(p, {-2, 1.2, 1});
  const bayes::ParticleCloud before = scattered(100001, random);
  bayes::ParticleCloud after = before;
  landmarks::move_particles(after, motion, random);
  std::array<Moments, 3> noise;
  Moments cross;
  for (std::size_t i = 0; i < before.size(); ++i) {
    const models::Motion seen = motion.explain(before.pose(i), after.pose(i));
    const std::array z{(seen.forward - motion.mean().forward) / motion.deviation().forward,
                       (seen.turn - motion.mean().turn) / motion.deviation().turn,
                       (seen.slip - motion.mean().slip) / motion.deviation().slip};
    for (std::size_t axis = 0; axis < 3; ++axis) noise[axis].add(z[axis]);
    cross.add(z[0] * z[1] + z[1] * z[2] + z[0] * z[2]);
  }
  for (const Moments& axis : noise) {
    EXPECT_NEAR(axis.mean(), 0, 0.012);
    EXPECT_NEAR(axis.variance(), 1, 0.018);
  }
  EXPECT_NEAR(cross.mean(), 0, 0.02);
}

TEST(LandmarkFilter, AgreesWithThePlainFilter) {
  const models::RobotModel model = usual_robot();
  const Tour tour(model, 30, 5);
  Random random(5);
  PlainFilter plain(20000, tour.start);
  landmarks::LandmarkFilter fast(20000, [&] { return tour.start; });
  for (const models::Step& step : tour.steps) {
    const auto observations = Tour::observations(model, step);
    const Pose expected = plain.step(tour.motion(model, step), observations, random);
    const Pose found = fast.step(tour.motion(model, step), observations, random).mean;
    EXPECT_LT((found.position - expected.position).norm(), 0.06);
    EXPECT_NEAR(found.heading - expected.heading, 0, 0.005);
    EXPECT_EQ(fast.parents().empty(), fast.summary().effective_size >= 10000);
  }
}

}  // namespace driftlab::testing
