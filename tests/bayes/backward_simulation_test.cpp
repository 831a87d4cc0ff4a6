// A robot that drives straight away from a landmark is linear and Gaussian, so Kalman's filter and the
// Rauch-Tung-Striebel smoother give the exact answers.

#include "driftlab/bayes/backward_simulation.hpp"

#include "driftlab/landmarks/landmark_filter.hpp"
#include "driftlab/landmarks/learning_localiser.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

constexpr double kMotionVariance = 0.3;
constexpr double kRangeVariance = 1;
constexpr std::size_t kSteps = 12;

struct Normal {
  double mean;
  double variance;
};

struct StraightRun {
  std::deque<landmarks::FilterFrame> frames;
  std::vector<bayes::CloudSummary> summaries;
  std::vector<Normal> filtered;
  std::vector<Normal> smoothed;
  double log_likelihood = 0;
  double exact_log_likelihood = 0;

  explicit StraightRun(std::size_t particles) {
    models::MotionParameters p;
    p.forward_noise = {0, 0, kMotionVariance};
    p.turn_noise = p.slip_noise = {0, 0, 1e-4};
    models::SensorParameters sensor;
    sensor.range_noise = {kRangeVariance, 0, 0};
    const models::MotionModel motion(p, {1, 0, 1});
    Random world(1), random(2);
    landmarks::LandmarkFilter filter(particles, [] { return Pose{{100, 0}, Angle(0)}; });
    Pose truth{{100, 0}, Angle(0)};
    Normal belief{100, 0};
    for (std::size_t i = 0; i < kSteps; ++i) {
      truth = motion.sample(truth, world);
      const models::Observation observation =
          models::sample_observation(sensor, models::SensorKind::kRange, truth, 1, {0, 0}, world);
      const models::ObservationModel model(sensor, observation);
      summaries.push_back(filter.step(motion, {&model, 1}, random));
      frames.push_back({filter.cloud(), filter.parents(), motion});
      log_likelihood += summaries.back().log_total_weight + model.log_normaliser();

      const Normal predicted{belief.mean + 1, belief.variance + kMotionVariance};
      const Normal innovation{observation.range.value() - predicted.mean, predicted.variance + kRangeVariance};
      const double gain = predicted.variance / innovation.variance;
      belief = filtered.emplace_back(Normal{predicted.mean + gain * innovation.mean, (1 - gain) * predicted.variance});
      exact_log_likelihood -=
          (square(innovation.mean) / innovation.variance + std::log(kTwoPi * innovation.variance)) / 2;
    }
    smoothed = filtered;
    for (std::size_t i = kSteps - 1; i-- > 0;) {
      const double predicted_variance = filtered[i].variance + kMotionVariance;
      const double gain = filtered[i].variance / predicted_variance;
      smoothed[i].mean += gain * (smoothed[i + 1].mean - filtered[i].mean - 1);
      smoothed[i].variance += gain * gain * (smoothed[i + 1].variance - predicted_variance);
    }
  }
};

}  // namespace

TEST(LandmarkFilter, MatchesTheKalmanFilterAndItsLikelihood) {
  const StraightRun run(50000);
  for (std::size_t i = 0; i < kSteps; ++i) {
    EXPECT_NEAR(run.summaries[i].mean.position.x, run.filtered[i].mean, 0.025);
    EXPECT_NEAR(run.summaries[i].covariance.xx / run.filtered[i].variance, 1, 0.05);
  }
  EXPECT_NEAR(run.log_likelihood, run.exact_log_likelihood, 0.06);
}

TEST(Smoother, BothMethodsMatchRauchTungStriebel) {
  const StraightRun run(3000);
  double smoothing = 0;
  for (std::size_t i = 0; i < kSteps; ++i)
    smoothing = std::max(smoothing, std::abs(run.smoothed[i].mean - run.filtered[i].mean));
  ASSERT_GT(smoothing, 0.3) << "the filter's own answer must not pass";

  for (const bayes::SmootherMethod method : {bayes::SmootherMethod::kExact, bayes::SmootherMethod::kFast}) {
    Random random(3);
    const auto paths = bayes::sample_paths(run.frames, 700, method, random);
    for (std::size_t i = 0; i < kSteps; ++i) {
      Moments x;
      for (const bayes::Path& path : paths) x.add(path[i].position.x);
      EXPECT_NEAR(bayes::mean_pose(paths, i).position.x, run.smoothed[i].mean, 0.1) << i;
      EXPECT_NEAR(x.variance() / run.smoothed[i].variance, 1, 0.25) << i;
    }
  }
}

TEST(Smoother, FastMethodPartsPathsThatShareAParent) {
  // Every particle descends from particle 0, but all are equally good parents.
  models::MotionParameters p;
  p.forward_noise = p.turn_noise = p.slip_noise = {0, 0, 100};
  std::deque<landmarks::FilterFrame> frames(2, {{}, std::vector<std::uint32_t>(100, 0), models::MotionModel(p, {})});
  for (landmarks::FilterFrame& frame : frames) {
    frame.cloud.reset(100);
    for (std::size_t i = 0; i < 100; ++i) frame.cloud.x[i] = 0.01F * static_cast<float>(i);
  }
  Random random(4);
  EXPECT_NEAR(bayes::mean_pose(bayes::sample_paths(frames, 1000, bayes::SmootherMethod::kFast, random), 0).position.x,
              0.495, 0.04);
}

}  // namespace driftlab::testing
