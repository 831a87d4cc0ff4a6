// The M-step alone: given the true path in place of smoothed ones, it has to return the true model.

#include "driftlab/landmarks/maximisation.hpp"

#include "support/helpers.hpp"
#include "support/tour.hpp"

namespace driftlab::testing {
namespace {

models::RobotModel fit_to_true_path(const Tour& tour, const landmarks::MaximisationOptions& options) {
  models::RobotModel model = options.guess;
  for (int round = 0; round < 8; ++round) {
    const double delay = model.motion.delay;
    std::deque<landmarks::StepRecord> records;
    landmarks::SufficientStatistics statistics;
    for (const models::Step& step : tour.steps) {
      const models::Control now = tour.odometry.between(step.from, step.to, delay);
      const models::Control later = tour.odometry.between(step.from, step.to, delay + 0.01);
      const models::Control slope{(later.distance - now.distance) / 0.01, (later.turn - now.turn) / 0.01, 0};
      records.push_back({step, now, delay, slope, tour.motion(model, step).deviation()});
    }
    const std::vector<bayes::Path> paths{tour.truth};
    for (std::size_t frame = 1; frame < records.size(); ++frame) {
      landmarks::add_motion_residuals(statistics, records, paths, frame - 1, frame, model);
      landmarks::add_observation_residuals(statistics, tour.steps[frame], paths, frame, model);
    }
    model = landmarks::maximise(statistics, model, options);
  }
  return model;
}

models::RobotModel crooked_robot() {
  models::RobotModel model = usual_robot();
  landmarks::set_calibration(model,
                             {1.15, -0.1, -0.1, 0.9, 0.02, -0.01, 0.2, 0.15, -0.1, 0.3, 1.07, 0.15, 0.01, -0.02, 0, 0});
  model.sensor.outlier_rate = 0.05;
  return model;
}

}  // namespace

TEST(Maximisation, RecoversEveryTermOfACrookedRobot) {
  const models::RobotModel truth = crooked_robot();
  models::RobotModel guess = usual_robot();
  guess.motion.forward_noise = guess.motion.turn_noise = guess.motion.slip_noise = {0.01, 0.01, 0.01};
  guess.sensor.range_noise = {4, 0, 0};
  const models::RobotModel fitted = fit_to_true_path(Tour(truth, 5000, 1), {guess});

  const landmarks::Calibration tolerance{0.015, 0.02, 0.06, 0.03, 0.004, 0.003, 0.02, 0.01,
                                         0.01,  0.02, 5e-4, 0.03, 2e-4,  2e-4,  1e-3, 1e-3};
  for (std::size_t term = 0; term < landmarks::kTerms; ++term) {
    EXPECT_NEAR(landmarks::calibration_of(fitted)[term], landmarks::calibration_of(truth)[term], tolerance[term])
        << "term " << term;
  }
  for (const landmarks::Channel channel :
       {landmarks::kForward, landmarks::kTurn, landmarks::kSlip, landmarks::kRange, landmarks::kBearing}) {
    for (std::size_t i = 0; i < 3; ++i) {
      const double expected = landmarks::noise_of(truth, channel)[i];
      EXPECT_NEAR(landmarks::noise_of(fitted, channel)[i], expected, 0.25 * expected)
          << "channel " << channel << ", term " << i;
    }
  }
  EXPECT_NEAR(fitted.sensor.outlier_rate, 0.05, 0.01);
  EXPECT_LT(fitted.sensor.range_widening, 1.05);
}

TEST(Maximisation, RecoversABearingsOffsetAndStretch) {
  models::RobotModel truth = usual_robot();
  truth.sensor.bearing_offset = 0.04;
  truth.sensor.bearing_stretch = -0.02;
  const models::RobotModel fitted = fit_to_true_path(Tour(truth, 1000, 2), {usual_robot()});
  EXPECT_NEAR(fitted.sensor.bearing_offset, 0.04, 0.002);
  EXPECT_NEAR(fitted.sensor.bearing_stretch, -0.02, 0.002);
}

TEST(Maximisation, ThesisVariantChangesNothingButMotionVariances) {
  const models::RobotModel guess = usual_robot();
  const models::RobotModel fitted = fit_to_true_path(Tour(crooked_robot(), 300, 3), {guess, /*variances_only=*/true});
  EXPECT_EQ(landmarks::calibration_of(fitted), landmarks::calibration_of(guess));
  EXPECT_EQ(fitted.sensor.range_noise, guess.sensor.range_noise);
  EXPECT_NE(fitted.motion.forward_noise, guess.motion.forward_noise);
}

TEST(Maximisation, WideningApproachesTheIntegratedAutocorrelation) {
  // For errors with correlation r^k at lag k that is (1 + r) / (1 - r), and the taper multiplies r by 0.85.
  constexpr double kCorrelation = 0.6;
  Random random(4);
  landmarks::SufficientStatistics statistics;
  std::array<double, 2> errors{};
  for (int i = 0; i < 100000; ++i) {
    double& error = errors[i % 2];
    error = kCorrelation * error + 0.5 * std::sqrt(1 - square(kCorrelation)) * random.normal();
    statistics[landmarks::kRange].push_back({.observed = error, .features = {1, 0, 0}, .landmark = i % 2});
  }
  const double tapered = 0.85 * kCorrelation;
  EXPECT_NEAR(landmarks::maximise(statistics, usual_robot(), {usual_robot()}).sensor.range_widening,
              (1 + tapered) / (1 - tapered), 0.15);
}

}  // namespace driftlab::testing
