#include "driftlab/bayes/variance_fit.hpp"

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

std::vector<bayes::VarianceSample> draw_samples(const models::VarianceTerms& truth, std::size_t count, Random& random) {
  std::vector<bayes::VarianceSample> samples(count);
  for (bayes::VarianceSample& sample : samples) {
    sample.features = {square(random.normal()), square(random.normal()), 1};
    sample.squared_error = models::variance(truth, sample.features) * square(random.normal());
  }
  return samples;
}

}  // namespace

TEST(NewtonCg, FindsTheBottomOfRosenbrocksValley) {
  const auto rosenbrock = [](const bayes::Vector3& p) {
    const auto [x, y, z] = p;
    return bayes::LocalShape{square(1 - x) + 100 * square(y - x * x) + square(z - 3),
                             {-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x), 2 * (z - 3)},
                             {{{2 - 400 * y + 1200 * x * x, -400 * x, 0}, {-400 * x, 200, 0}, {0, 0, 2}}}};
  };
  for (const bayes::Vector3 start : {bayes::Vector3{-1.2, 1, 0}, {0, 2, 9}}) {  // The second has negative curvature.
    const bayes::NewtonReport report =
        bayes::minimise_newton_cg(rosenbrock, start, {.most_iterations = 200, .step_tolerance = 1e-8});
    EXPECT_EQ(report.stop, bayes::NewtonReport::Stop::kConverged);
    EXPECT_THAT(report.minimum, ::testing::Pointwise(::testing::DoubleNear(1e-6), bayes::Vector3{1, 1, 3}));
  }
  EXPECT_EQ(bayes::minimise_newton_cg(rosenbrock, {-1.2, 1, 0}, {.most_iterations = 2}).stop,
            bayes::NewtonReport::Stop::kIterationLimit);
}

TEST(VarianceFit, DerivativesMatchFiniteDifferences) {
  Random random(1);
  auto samples = draw_samples({0.5, 2, 0.1}, 50, random);
  for (bayes::VarianceSample& sample : samples) sample.weight = random.uniform();
  const bayes::Vector3 at{-1, 0.3, -2};
  const bayes::LocalShape shape = bayes::variance_cost(samples, {1, 1, 1}, at);
  for (std::size_t i = 0; i < 3; ++i) {
    bayes::Vector3 up = at, down = at;
    up[i] += 1e-5;
    down[i] -= 1e-5;
    const bayes::LocalShape above = bayes::variance_cost(samples, {1, 1, 1}, up),
                            below = bayes::variance_cost(samples, {1, 1, 1}, down);
    EXPECT_NEAR(shape.gradient[i], (above.value - below.value) / 2e-5, 1e-6);
    for (std::size_t j = 0; j < 3; ++j) {
      EXPECT_NEAR(shape.hessian[i][j], (above.gradient[j] - below.gradient[j]) / 2e-5, 1e-6);
    }
  }
}

TEST(VarianceFit, RecoversEachTermFromFarOff) {
  Random random(2);
  const models::VarianceTerms truth{0.5, 2, 0.1};
  const auto samples = draw_samples(truth, 40000, random);
  for (const double guess : {1e-4, 100.0}) {
    const models::VarianceTerms fitted = bayes::fit_variance(samples, {guess, guess, guess}, {guess, guess, guess});
    for (std::size_t i = 0; i < 3; ++i) EXPECT_NEAR(fitted[i] / truth[i], 1, 0.1);
  }
}

TEST(VarianceFit, AtConstantFeaturesGivesTheMeanSquareAsTheSum) {
  const std::vector<bayes::VarianceSample> samples(2000, {7, {9, 0.01, 1}});
  EXPECT_NEAR(models::variance(bayes::fit_variance(samples, {0.05, 0.05, 0.05}, {0.05, 0.05, 0.05}), {9, 0.01, 1}), 7,
              0.01);
}

TEST(VarianceFit, StaysPositiveWhenEveryErrorIsZero) {
  const std::vector<bayes::VarianceSample> samples(10, {0, {1, 1, 1}});
  const models::VarianceTerms fitted = bayes::fit_variance(samples, {1, 1, 0}, {1, 1, 0});
  EXPECT_GT(fitted[0], 0);
  EXPECT_LT(fitted[0], 1e-3);
  EXPECT_EQ(fitted[2], 0);
}

TEST(UnchangedSince, ForgetsAfterAJumpButNotAfterOneOutlier) {
  Random random(3);
  std::vector<double> errors(200);
  for (double& error : errors) error = square(random.normal());
  EXPECT_GT(bayes::unchanged_since(errors, -6).front(), 0.5);
  errors[100] = 1e6;
  EXPECT_GT(bayes::unchanged_since(errors, -6).front(), 0.3);
  for (std::size_t i = 190; i < 200; ++i) errors[i] *= 20;
  const auto weights = bayes::unchanged_since(errors, -6);
  EXPECT_LT(weights[175], 0.01);
  EXPECT_GT(weights[195], 0.99);
}

}  // namespace driftlab::testing
