// The loops that every topic shares, on problems that have closed forms.

#include <gtest/gtest.h>

#include "driftlab/bayes/expectation_maximisation.hpp"
#include "driftlab/bayes/kld_sampling.hpp"
#include "driftlab/bayes/loss_detector.hpp"

namespace driftlab::testing {
namespace {

/// Rao's genetic linkage counts, the example of Dempster, Laird and Rubin. The first cell hides a share θ/4.
constexpr std::array<double, 4> kCounts{125, 18, 20, 34};

double hidden_count(double theta) {
  return kCounts[0] * theta / (2 + theta);
}

double likeliest_theta(double hidden, double /*theta*/) {
  return (hidden + kCounts[3]) / (hidden + kCounts[1] + kCounts[2] + kCounts[3]);
}

TEST(ExpectationMaximisation, ReachesTheRootOfTheLikelihoodEquation) {
  bayes::ExpectationMaximisation<double> em(0.5, 100);
  while (em.running())
    em.iterate(hidden_count, likeliest_theta, [](double a, double b) { return std::abs(a - b) < 1e-12; });
  EXPECT_EQ(em.state(), bayes::EmState::kConverged);
  EXPECT_NEAR(em.model(), (15 + std::sqrt(53809.0)) / 394, 1e-11);
}

TEST(ExpectationMaximisation, KeepsItsModelOnceItHasEnded) {
  bayes::ExpectationMaximisation<double> limited(0.5, 1);
  bayes::ExpectationMaximisation<double> stopped(0.5);
  stopped.stop();
  for (int i = 0; i < 3; ++i) {
    limited.iterate(hidden_count, likeliest_theta);
    stopped.iterate(hidden_count, likeliest_theta);
  }
  limited.stop();
  EXPECT_EQ(std::pair(limited.state(), limited.model()), std::pair(bayes::EmState::kIterationLimit, 59.0 / 97));
  EXPECT_EQ(std::pair(stopped.state(), stopped.model()), std::pair(bayes::EmState::kStopped, 0.5));
}

TEST(ParticleFilter, WithModelsOfItsCallersOwnIsTheKalmanFilter) {
  // The prior is N(0, 1), a step adds N(2, 3), and x is measured as 4 with variance 4.
  Random random(1);
  bayes::ParticleFilter filter(100000, [&] { return Pose{{random.normal(), 0}}; });
  filter.predict([&](bayes::ParticleCloud& cloud) {
    for (std::size_t i = 0; i < cloud.size(); ++i) cloud.x[i] += static_cast<float>(2 + std::sqrt(3) * random.normal());
  });
  const bayes::CloudSummary belief = filter.correct([](bayes::ParticleCloud& cloud) {
    for (std::size_t i = 0; i < cloud.size(); ++i)
      cloud.log_weight[i] -= static_cast<float>(square(cloud.x[i] - 4) / 8);
  });
  EXPECT_NEAR(belief.mean.position.x, 3, 0.02);
  EXPECT_NEAR(belief.covariance.xx, 2, 0.03);
  EXPECT_NEAR(belief.log_total_weight, -0.25 - std::log(2) / 2, 0.01);
  filter.resample_if_degenerate(random);
  EXPECT_TRUE(filter.parents().empty());
}

TEST(KldSampling, DrawsAsManyParticlesAsTheBinsCallFor) {
  Random random(2);
  const bayes::ParticleFilter source(10, [] { return Pose{{0.25, 0.25}, Angle(0.05)}; });
  const auto count_for = [&](double width) {
    bayes::ParticleFilter filter;
    bayes::PoseBins bins;
    const auto scatter = [&](bayes::ParticleCloud& cloud) {
      for (std::size_t i = 0; i < cloud.size(); ++i) cloud.x[i] += static_cast<float>(random.uniform(0, width));
    };
    bayes::predict_with_kld(filter, source, scatter, {100, 5000, 0.05}, bins, random);
    return static_cast<double>(filter.cloud().size());
  };
  EXPECT_EQ(count_for(0.1), 100);
  EXPECT_NEAR(count_for(49.7) / bayes::kld_particles(100, 0.05), 1.1, 0.11);
  EXPECT_EQ(count_for(5000), 5000);
}

TEST(LossDetector, RidesOutOneBadFitButNotSeveral) {
  bayes::LossDetector detector({.usual = -1.5, .ratio = 3});
  // The average after n such fits is -10 (1 - 0.8ⁿ), which passes -4.5 at the third.
  for (const int streak : {0, 0, 1, 2}) {
    detector.add(-10, 0.2);
    EXPECT_EQ(detector.streak(), streak);
  }
  detector.restart();
  EXPECT_FALSE(detector.lost());
}

TEST(LossDetector, GetsUsedToAChangedBuildingButNeverToAFitByChance) {
  const auto lost_for_good = [](double fit) {
    bayes::LossDetector detector({.usual = 0.85, .ratio = 0.75, .long_rate = 0.03, .least_usual = 0.5});
    for (int i = 0; i < 10; ++i) detector.add(fit, 1);
    EXPECT_TRUE(detector.lost());
    for (int i = 0; i < 2000; ++i) detector.add(fit, 1);
    return detector.lost();
  };
  EXPECT_FALSE(lost_for_good(0.6));
  EXPECT_TRUE(lost_for_good(0.3));
}

}  // namespace
}  // namespace driftlab::testing
