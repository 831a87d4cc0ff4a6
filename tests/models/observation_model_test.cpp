#include "support/helpers.hpp"
#include "support/tour.hpp"

namespace driftlab::testing {
namespace {

const Pose kPose{{1, 2}, Angle(0.4)};
constexpr Vec2 kLandmark{31, 42};  // 50 m away

models::SensorParameters miscalibrated() {
  models::SensorParameters p = usual_robot().sensor;
  p.outlier_rate = 0.1;
  p.range_scale = 1.07;
  p.range_offset = 0.3;
  p.range_bend = -0.4;
  p.bearing_offset = 0.02;
  p.bearing_stretch = 0.05;
  return p;
}

}  // namespace

TEST(ObservationModel, IsNormalWithoutOutliers) {
  models::SensorParameters p;
  p.range_noise = {4, 0, 0};
  EXPECT_NEAR(models::ObservationModel(p, {1, kLandmark, 53, std::nullopt}).log_density(kPose),
              -9.0 / 8 - std::log(8 * kPi) / 2, 1e-7);
}

TEST(ObservationModel, DensityOverReadingsIntegratesToOneAndAgreesWithTheSampler) {
  const models::SensorParameters p = miscalibrated();
  const auto in_box = [](double range, double bearing) {
    return range > 47 && range < 48.5 && bearing > 0.55 && bearing < 0.6;
  };
  double mass = 0;
  double boxed = 0;
  for (int i = 0; i < 1000; ++i) {
    for (int j = 0; j < 600; ++j) {
      const double range = 0.1 * (i + 0.5), bearing = 0.005 * (j + 0.5) - 1.5;
      const double share =
          std::exp(models::ObservationModel(p, {1, kLandmark, range, bearing}).log_density(kPose)) * 0.1 * 0.005;
      mass += share;
      boxed += in_box(range, bearing) ? share : 0;
    }
  }
  EXPECT_NEAR(mass, 1, 0.015);  // The outliers' tails reach a little beyond the grid.

  Random random(1);
  Moments hits;
  for (int i = 0; i < 100000; ++i) {
    const models::Observation observation =
        models::sample_observation(p, models::SensorKind::kRangeBearing, kPose, 1, kLandmark, random);
    hits.add(in_box(observation.range.value(), observation.bearing.value()) ? 1 : 0);
  }
  EXPECT_GT(boxed, 0.1);
  EXPECT_NEAR(hits.mean(), boxed, 0.006);
}

TEST(ObservationModel, BearingsWrapBehindTheRobot) {
  const models::SensorParameters p = usual_robot().sensor;
  const auto density = [&](double bearing) {
    return models::ObservationModel(p, {1, {-10, 0}, std::nullopt, bearing}).log_density({});
  };
  EXPECT_NEAR(density(kPi - 0.01), density(0.01 - kPi), 1e-9);
  EXPECT_GT(density(0.01 - kPi), density(3));
}

TEST(ObservationModel, SampledPosesExplainTheSighting) {
  Random random(2);
  for (const models::SensorKind kind :
       {models::SensorKind::kRange, models::SensorKind::kBearing, models::SensorKind::kRangeBearing}) {
    const models::ObservationModel model(
        miscalibrated(), models::sample_observation(miscalibrated(), kind, kPose, 1, kLandmark, random));
    Moments fit;
    for (int i = 0; i < 2000; ++i)
      fit.add(model.log_density(model.sample_pose(Tour::kArea, random)) - model.log_normaliser());
    // The mean log-density of a standard normal is -1.42.
    EXPECT_NEAR(fit.mean() / (kind == models::SensorKind::kRangeBearing ? 2 : 1), -1.45, 0.1);
  }
}

TEST(ErrorMixture, InfluenceIsTheSlopeOfTheLogDensity) {
  const models::ErrorMixture errors{0.05};
  for (const double squared : {0.1, 4.0, 12.0, 400.0}) {
    const double jacobian = std::log(errors.density(squared + 1e-5) / errors.density(squared - 1e-5)) / 2e-5;
    EXPECT_NEAR(errors.influence(squared), -2 * jacobian, 1e-5);
  }
  EXPECT_LT(errors.influence(1e12), 1e-9) << "an error past the density's floor is still an outlier";
}

}  // namespace driftlab::testing
