#include "driftlab/core/geometry.hpp"
#include "driftlab/inertial/allan.hpp"
#include "driftlab/inertial/attitude.hpp"
#include "driftlab/inertial/disturbance_filter.hpp"
#include "driftlab/inertial/imu_calibration.hpp"
#include "sim/inertial/held_imu.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using Eigen::Quaterniond;
using Eigen::Vector3d;

constexpr double kStep = 0.01;
const Vector3d kUp(0, 0, kStandardGravity);

Vector3d normals(Random& random) {
  return {random.normal(), random.normal(), random.normal()};
}

/// The Kalman filter's worst tilt error after the first ten seconds, for a motion that is known in closed form.
template <class Push>
double worst_tilt(const Vector3d& rate, const Vector3d& bias, Push push) {
  Random random(1);
  const auto truth = [&](double time) { return rotation_by({0.4, -2.5, 0}) * rotation_by(rate * time); };
  const auto read = [&](double time) {
    return ImuSample{time, truth(time).inverse() * (kUp + push(time)) + 0.04 * normals(random),
                     rate + bias + 0.002 * normals(random)};
  };
  inertial::AttitudeKalman filter({}, 0.2, read(0));
  double worst = 0;
  for (int i = 1; i < 6000; ++i) {
    filter.step(read(i * kStep), kStep);
    if (i > 1000) worst = std::max(worst, tilt_between(filter.attitude(), truth(i * kStep)));
  }
  return worst / kDegree;
}

TEST(Attitude, LevellingPutsGravityUpEvenUpsideDown) {
  Random random(1);
  for (const Vector3d& accel : {Vector3d(-kUp), normals(random), normals(random), kUp}) {
    EXPECT_LT(angle_between(inertial::levelled(Quaterniond::Identity(), accel) * accel, kUp), 1e-12);
  }
}

TEST(Attitude, TheComplementaryFilterSettlesAtBiasTimesTimeConstant) {
  Quaterniond attitude = Quaterniond::Identity();
  for (int i = 0; i < 4000; ++i) attitude = inertial::complementary_step(attitude, {0, kUp, {0.01, 0, 0}}, kStep, 2);
  EXPECT_NEAR(tilt_between(attitude, Quaterniond::Identity()), 0.02, 1e-5);
}

TEST(AttitudeKalman, LearnsTheBiasWithoutEverResting) {
  EXPECT_LT(worst_tilt({0.9, 0.5, -1.3}, {0.03, -0.02, 0.02}, [](double) { return Vector3d(0, 0, 0); }), 0.7);
}

TEST(AttitudeKalman, HoldsUnderFastTranslationAndTapping) {
  const auto swung = [](double t) {
    return Vector3d(std::min(t / 3, 1.0) * Vector3d(15 * std::sin(8 * t), 10 * std::sin(5 * t), 5 * std::sin(11 * t)));
  };
  const auto tapped = [](double t) {
    const long phase = std::lround(t / kStep) % 50;
    return Vector3d(Vector3d(60, 20, -30) * (phase == 20 ? 1 : phase == 21 || phase == 22 ? -0.5 : 0));
  };
  EXPECT_LT(worst_tilt({0.1, 0, 0.2}, {0.005, 0.005, 0}, swung), 2);  // The accelerometer alone is up to 70 off.
  EXPECT_LT(worst_tilt({0, 0, 0}, {0.005, 0.005, 0}, tapped), 0.3);
}

TEST(AttitudeKalman, DoesNotTakeATurntableForBiasOnceItHasRested) {
  inertial::AttitudeKalman filter({}, 0.2, {0, kUp});
  for (int i = 1; i <= 3000; ++i) filter.step({0, kUp, {0, 0, 0.01 + (i > 500 ? 0.05 : 0)}}, kStep);
  EXPECT_NEAR(filter.bias().z(), 0.01, 1e-3);
}

TEST(DisturbanceFilter, KeepsAPushAndDropsABias) {
  inertial::DisturbanceFilter filter({});
  const Vector3d bias(0.3, -0.2, 0.1);
  for (int i = 0; i < 300; ++i) filter.step({0, kUp + bias}, kUp, kStep, true);
  for (int i = 0; i < 2000; ++i) {
    const Vector3d push(0.5 * std::sin(3 * i * kStep), 0, 0);
    filter.step({0, kUp + bias + push}, kUp, kStep, false);
    ASSERT_LT((filter.acceleration() - push).norm(), 0.03) << i;
  }
}

TEST(Calibrator, FindsOffsetAndGainFromFacesThatAreNotLevel) {
  Random random(3);
  const inertial::ImuCalibration truth{{0.3, -0.1, 0.02}, {0.5, -0.8, 1.2}, {1.04, 0.95, 1.08}};
  inertial::Calibrator calibrator;
  for (int face = 0; face < 6; ++face) {
    EXPECT_FALSE(calibrator.has_all_faces());
    const Vector3d up =
        rotation_by(0.08 * normals(random)) * (Vector3d::Unit(face / 2) * (face % 2 == 0 ? 1 : -1) * kStandardGravity);
    for (int i = 0; i < 500; ++i) {
      calibrator.add({0, up.cwiseProduct(truth.accel_gain) + truth.accel_offset + 0.04 * normals(random),
                      truth.gyro_bias + 0.002 * normals(random)},
                     kStep);
    }
  }
  const inertial::ImuCalibration found = calibrator.calibration();
  EXPECT_LT((found.accel_offset - truth.accel_offset).norm(), 0.01);
  EXPECT_LT((found.accel_gain - truth.accel_gain).norm(), 0.001);
  EXPECT_LT((found.gyro_bias - truth.gyro_bias).norm(), 5e-4);
}

TEST(Allan, FollowsTheClosedFormOfWhiteNoiseAndAWalk) {
  Random random(4);
  std::vector<double> values;
  double bias = 5;
  for (int i = 0; i < 400'000; ++i) {
    bias += 0.002 * std::sqrt(kStep) * random.normal();
    values.push_back(bias + 0.01 / std::sqrt(kStep) * random.normal());
  }
  const std::vector<inertial::AllanPoint> curve = inertial::allan_deviation(values, kStep);
  for (const auto& [tau, deviation] : curve) {
    EXPECT_NEAR(deviation / std::sqrt(square(0.01) / tau + square(0.002) * tau / 3), 1,
                0.01 + 2 * std::sqrt(tau / 4000))
        << tau;
  }
  EXPECT_NEAR(inertial::noise_from(curve).value().white, 0.01, 3e-4);
  EXPECT_NEAR(inertial::noise_from(curve).value().walk, 0.002, 4e-4);
}

TEST(HeldImu, ReadingsIntegrateToItsTruth) {
  sim::HeldImu sensor({}, 1);
  sensor.begin(sim::HeldImu::Routine::kWave);
  Quaterniond attitude = Quaterniond::Identity();
  Vector3d velocity = Vector3d::Zero();
  Vector3d position = Vector3d::Zero();
  for (int i = 1; i <= 23000; ++i) {
    const ImuSample sample = sensor.read(0.001 * i, 0.001);
    attitude = inertial::turned_by_gyro(attitude, sample.gyro, 0.001);
    velocity += (attitude * sample.accel - kUp) * 0.001;
    position += velocity * 0.001;
  }
  EXPECT_GT(sensor.position().norm(), 0.1);
  EXPECT_LT(attitude.angularDistance(sensor.attitude()), 1e-6);
  EXPECT_LT((position - sensor.position()).norm(), 1e-4);
}

}  // namespace
}  // namespace driftlab::testing
