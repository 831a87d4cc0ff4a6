#include "driftlab/core/simd.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

/// The Kolmogorov-Smirnov distance from the standard normal, times the root of the count: over 1.95 once in 1000.
double distance_from_normal(std::vector<double> draws) {
  std::sort(draws.begin(), draws.end());
  const auto count = static_cast<double>(draws.size());
  double worst = 0;
  for (std::size_t i = 0; i < draws.size(); ++i) {
    worst = std::max(worst, std::abs(std::erfc(-draws[i] / std::sqrt(2)) / 2 - (static_cast<double>(i) + 0.5) / count));
  }
  return worst * std::sqrt(count);
}

}  // namespace

TEST(Random, IsXoshiro128PlusPlus) {
  Random random(Random::State{1, 2, 3, 4});
  for (const std::uint32_t published : {641U, 1573767U, 3222811527U, 3517856514U, 836907274U, 4247214768U}) {
    EXPECT_EQ(random.bits(), published);
  }
}

TEST(Random, SeedsAndStreamsDiffer) {
  EXPECT_EQ(Random(7, 1).bits(), Random(7, 1).bits());
  EXPECT_NE(Random(7, 1).bits(), Random(7, 2).bits());
  EXPECT_NE(Random(7, 1).bits(), Random(8, 1).bits());
}

TEST(Random, NormalsAreNormal) {
  Random random(3);
  std::vector<double> draws(100000);
  for (double& draw : draws) draw = random.normal();
  EXPECT_LT(distance_from_normal(draws), 1.95);
}

TEST(Simd, NormalsAreNormalAndUncorrelated) {
  Random seeds(4);
  simd::LaneRandom random(seeds);
  std::vector<double> draws;
  Moments within_pair, across_lanes;
  for (int i = 0; i < 20000; ++i) {
    std::array<float, 4> a{}, b{};
    random.normals(a.data(), b.data(), 4);
    draws.insert(draws.end(), a.begin(), a.end());
    draws.insert(draws.end(), b.begin(), b.end());
    within_pair.add(a[0] * b[0]);
    across_lanes.add(a[1] * a[2]);
  }
  EXPECT_LT(distance_from_normal(draws), 1.95);
  EXPECT_NEAR(within_pair.mean(), 0, 0.025);
  EXPECT_NEAR(across_lanes.mean(), 0, 0.025);
}

TEST(Simd, TrigonometryMatchesTheStandardLibraryAllRoundTheCircle) {
  for (int i = -1000; i <= 1000; ++i) {
    const double angle = kPi * i / 1000;
    const simd::SinCos both = simd::sin_cos(simd::all(angle));
    EXPECT_NEAR(simd::lanes(both.sin)[0], std::sin(angle), 2e-6);
    EXPECT_NEAR(simd::lanes(both.cos)[0], std::cos(angle), 2e-6);
  }
}

TEST(Simd, ExponentialMatchesTheStandardLibraryDownToItsFloor) {
  for (int i = 0; i <= 6000; ++i) {
    const float x = -0.01F * static_cast<float>(i);
    EXPECT_NEAR(simd::lanes(simd::exp_negative(simd::all(x)))[0] / std::exp(std::max(x, -40.0F)), 1, 5e-6) << x;
  }
}

}  // namespace driftlab::testing
