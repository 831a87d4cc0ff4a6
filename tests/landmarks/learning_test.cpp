#include "driftlab/landmarks/batch_learner.hpp"
#include "support/helpers.hpp"
#include "support/tour.hpp"

namespace driftlab::testing {
namespace {

using Mode = landmarks::LearningLocaliser::Mode;

landmarks::LearnerOptions options_for(const Tour& tour, const models::RobotModel& guess) {
  return {{.particles = 1000, .start = tour.start, .stretch = true, .map = Tour::kArea, .landmarks = 5},
          {.guess = guess, .memory = 300}};
}

struct Outcome {
  std::vector<double> errors;
  std::size_t relocations = 0;

  [[nodiscard]] double rms_from(std::size_t first) const {
    Moments moments;
    for (std::size_t i = first; i < errors.size(); ++i) moments.add(errors[i]);
    return std::sqrt(moments.mean_square());
  }
};

Outcome follow(const Tour& tour, landmarks::LearningLocaliser& learner) {
  Outcome outcome;
  for (std::size_t i = 0; i < tour.steps.size(); ++i) {
    const landmarks::LocaliserReport report = learner.step(tour.odometry, tour.steps[i]);
    outcome.errors.push_back((report.belief.mean.position - tour.truth[i].position).norm());
    outcome.relocations += report.relocated ? 1 : 0;
  }
  learner.finish();
  return outcome;
}

Outcome follow(const Tour& tour, const landmarks::LearnerOptions& options, Mode mode, std::uint64_t seed) {
  landmarks::LearningLocaliser learner(options, mode, options.maximisation.guess, Random(seed));
  return follow(tour, learner);
}

}  // namespace

TEST(Localiser, FindsItselfWithAnySensor) {
  for (const models::SensorKind kind :
       {models::SensorKind::kRange, models::SensorKind::kBearing, models::SensorKind::kRangeBearing}) {
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
      const Tour tour(usual_robot(), 60, seed, kind);
      landmarks::LearnerOptions options = options_for(tour, usual_robot());
      options.localiser.start.reset();
      EXPECT_LT(follow(tour, options, Mode::kFixedModel, seed).rms_from(30), 1.5) << "seed " << seed;
    }
  }
}

TEST(Localiser, RecoversFromAKidnapOnlyIfAllowedTo) {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    const Tour tour(usual_robot(), 70, seed, models::SensorKind::kRangeBearing, 50);
    landmarks::LearnerOptions options = options_for(tour, usual_robot());
    landmarks::LearningLocaliser learner(options, Mode::kOnline, usual_robot(), Random(seed));
    EXPECT_LT(follow(tour, learner).rms_from(56), 0.8) << "seed " << seed;
    EXPECT_LT(learner.model().sensor.range_noise[0], 0.5) << "being lost must not be blamed on the sensor";
    EXPECT_EQ(learner.smoothed().size(), tour.steps.size());

    options.localiser.recover = options.localiser.stretch = false;
    EXPECT_GT(follow(tour, options, Mode::kFixedModel, seed).rms_from(56), 5);
  }
}

TEST(Localiser, IsNotMovedByOutliersOrByOneMisreadLandmark) {
  models::RobotModel noisy = usual_robot();
  noisy.sensor.outlier_rate = 0.2;
  Tour tour(noisy, 200, 1);
  for (std::size_t i = 100; i < 106; ++i) {
    tour.steps[i].sightings.resize(1);
    tour.steps[i].sightings[0].position = {100, 100};
  }
  const Outcome outcome = follow(tour, options_for(tour, usual_robot()), Mode::kOnline, 1);
  EXPECT_EQ(outcome.relocations, 0);
  EXPECT_LT(outcome.rms_from(110), 0.6);
}

TEST(OnlineLearning, LearnsDriftDelayAndRangeScale) {
  models::RobotModel truth = usual_robot();
  truth.motion.current_x = 0.5;
  truth.motion.delay = 0.3;
  truth.sensor.range_scale = 1.06;
  const Tour tour(truth, 600, 2);
  landmarks::LearningLocaliser learner(options_for(tour, usual_robot()), Mode::kOnline, usual_robot(), Random(1));
  const Outcome learned = follow(tour, learner);
  EXPECT_NEAR(learner.model().motion.current_x, 0.5, 0.1);
  EXPECT_NEAR(learner.model().motion.delay, 0.3, 0.07);
  EXPECT_NEAR(learner.model().sensor.range_scale, 1.06, 0.003);
  EXPECT_LT(learned.rms_from(200), 1.2 * follow(tour, options_for(tour, truth), Mode::kFixedModel, 1).rms_from(200));
}

TEST(OnlineLearning, LearnsNoVeerFromCreepingOnTheSpot) {
  models::RobotModel truth = usual_robot();
  truth.motion.forward_noise = truth.motion.slip_noise = truth.motion.turn_noise = {1e-3, 1e-3, 1e-4};
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    Tour tour(truth, 0, seed);
    sim::LandmarkWorld world(tour.start, Random(seed));
    landmarks::LearningLocaliser learner(options_for(tour, truth), Mode::kOnline, truth, Random(seed));
    for (int i = 0; i < 30; ++i) {
      learner.step(tour.odometry,
                   world.step(0.007, 0, truth, models::SensorKind::kRange, tour.landmarks, tour.odometry));
    }
    EXPECT_LT(std::abs(learner.model().motion.veer), 0.01);
  }
}

TEST(OnlineLearning, KeepsABoundedWindowAlsoWhenSightingsStop) {
  Tour tour(usual_robot(), 2500, 3, models::SensorKind::kRange);
  for (std::size_t i = 1200; i < 2200; ++i) tour.steps[i].sightings.clear();
  landmarks::LearnerOptions options = options_for(tour, usual_robot());
  options.localiser.particles = 200;
  landmarks::LearningLocaliser learner(options, Mode::kOnline, usual_robot(), Random(1));
  for (const models::Step& step : tour.steps) {
    learner.step(tour.odometry, step);
    ASSERT_LE(learner.paths().empty() ? 0 : learner.paths()[0].size(), 400);
    for (const auto& rows : learner.statistics()) ASSERT_LE(rows.size(), 1000);
  }
  learner.finish();
  ASSERT_EQ(learner.smoothed().size(), tour.steps.size());
  EXPECT_LT((learner.smoothed().back().pose.position - tour.truth.back().position).norm(), 2);
}

TEST(Smoothing, BeatsFilteringAndJoinsItsBlocksUp) {
  const Tour tour(usual_robot(), 400, 4);
  landmarks::LearnerOptions options = options_for(tour, usual_robot());
  options.localiser.particles = 40000;  // The window then holds less than half of the run.
  landmarks::LearningLocaliser learner(options, Mode::kFixedModel, usual_robot(), Random(1));
  const Outcome filtered = follow(tour, learner);
  Outcome smoothed;
  ASSERT_EQ(learner.smoothed().size(), tour.steps.size());
  for (std::size_t i = 0; i < tour.steps.size(); ++i) {
    EXPECT_EQ(learner.smoothed()[i].time, tour.steps[i].to);
    smoothed.errors.push_back((learner.smoothed()[i].pose.position - tour.truth[i].position).norm());
  }
  EXPECT_LT(smoothed.rms_from(0), 0.95 * filtered.rms_from(0));
}

TEST(BatchLearning, ClimbsToTheLikelihoodOfTheTrueModel) {
  const Tour tour(usual_robot(), 500, 5);
  const auto learn = [&](const models::RobotModel& guess, std::size_t iterations) {
    landmarks::BatchLearner learner(options_for(tour, guess), iterations, tour.odometry, tour.steps, Random(1));
    while (learner.state() == landmarks::BatchLearner::State::kRunning) learner.advance();
    return std::pair(learner.state(), learner.iterations());
  };
  models::RobotModel guess = usual_robot();
  guess.motion.forward_noise = guess.motion.turn_noise = {0.002, 0.002, 0.002};
  guess.sensor.range_noise = {9, 0, 0};
  const auto [state, iterations] = learn(guess, 40);
  const auto [limited, of_truth] = learn(usual_robot(), 1);
  EXPECT_EQ(state, landmarks::BatchLearner::State::kConverged);
  EXPECT_EQ(limited, landmarks::BatchLearner::State::kIterationLimit);
  EXPECT_LT(iterations.front().log_likelihood, of_truth[0].log_likelihood - 0.5);
  EXPECT_NEAR(iterations.back().log_likelihood, of_truth[0].log_likelihood, 0.03);
}

}  // namespace driftlab::testing
