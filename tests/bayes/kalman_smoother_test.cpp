#include "driftlab/bayes/kalman_smoother.hpp"

#include <Eigen/Dense>

#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

/// A random linear model, run through the smoother and also written out whole: every state and measurement is a row of
/// coefficients on all the independent noises.
struct DenseTwin {
  static constexpr int kSteps = 12;
  static constexpr int kNoises = 3 * kSteps;

  bayes::KalmanSmoother smoother{2};
  Eigen::VectorXd variances = Eigen::VectorXd::Zero(kNoises);
  Eigen::MatrixXd measurements = Eigen::MatrixXd::Zero(kSteps, kNoises);
  Eigen::VectorXd values = Eigen::VectorXd::Zero(kSteps);
  std::vector<Eigen::MatrixXd> marked;
  std::vector<Eigen::Vector2d> filtered;

  explicit DenseTwin(Random random) {
    Eigen::MatrixXd state = Eigen::MatrixXd::Zero(3, kNoises);
    smoother.add_state(0);
    smoother.add_state(0);
    int noise = 0;
    for (int step = 0; step < kSteps; ++step) {
      if (step == 4) smoother.add_state(0);
      const std::size_t a = random.index(smoother.size());
      const std::size_t b = (a + 1) % smoother.size();
      const auto [row_a, row_b] = std::pair(static_cast<int>(a), static_cast<int>(b));
      const double mix = random.normal();
      smoother.combine(a, {{a, 0.9}, {b, mix}});
      smoother.mean(a) = 0.9 * smoother.mean(a) + mix * smoother.mean(b);
      state.row(row_a) = 0.9 * state.row(row_a) + mix * state.row(row_b);
      for (int i = 0; i < 2; ++i, ++noise) {
        state(row_a, noise) = random.normal();
        state(row_b, noise) = random.normal();
        smoother.disturb({{a, state(row_a, noise)}, {b, state(row_b, noise)}},
                         variances[noise] = 0.1 + random.uniform());
      }
      measurements.row(step) = state.row(row_a) - 0.5 * state.row(row_b);
      measurements(step, noise) = 1;
      values[step] = random.normal();
      smoother.update({{a, 1}, {b, -0.5}}, values[step] - smoother.mean(a) + 0.5 * smoother.mean(b),
                      variances[noise++] = 0.3);
      smoother.mark();
      marked.emplace_back(state.topRows(2));
      filtered.emplace_back(smoother.mean(0), smoother.mean(1));
      if (step % 4 == 3) smoother.cut();
    }
  }
};

}  // namespace

TEST(KalmanSmoother, AgreesWithConditioningTheWholeGaussian) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    DenseTwin twin{Random(seed)};
    const Eigen::MatrixXd& h = twin.measurements;
    const Eigen::MatrixXd inverse = (h * twin.variances.asDiagonal() * h.transpose()).inverse();
    const Eigen::VectorXd scores = h.transpose() * inverse * twin.values;
    const Eigen::VectorXd information = (h.transpose() * inverse * h).diagonal();

    int noise = 0;
    std::size_t mark = 0;
    while (twin.smoother.segments() > 0) {
      const auto [residuals, corrections] = twin.smoother.settle();
      for (const auto& residual : residuals) {
        EXPECT_NEAR(residual.score, scores[noise], 1e-8);
        EXPECT_NEAR(residual.information, information[noise++], 1e-8);
      }
      for (std::size_t i = 0; i < corrections.size(); i += 2, ++mark) {
        const Eigen::VectorXd expected = twin.marked[mark] * twin.variances.cwiseProduct(scores);
        EXPECT_NEAR(twin.filtered[mark][0] + corrections[i], expected[0], 1e-8);
        EXPECT_NEAR(twin.filtered[mark][1] + corrections[i + 1], expected[1], 1e-8);
      }
    }
    EXPECT_EQ(noise, DenseTwin::kNoises);
    EXPECT_EQ(mark, DenseTwin::kSteps);
  }
}

}  // namespace driftlab::testing
