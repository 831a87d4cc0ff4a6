#include "driftlab/inertial/compass.hpp"

#include <gtest/gtest.h>

#include "driftlab/core/angle.hpp"

namespace driftlab::inertial {
namespace {

TEST(MagneticCalibrator, UndoesHardAndSoftIron) {
  const Eigen::Matrix3d soft = (Eigen::Matrix3d() << 1.2, 0.1, 0, 0.1, 0.9, -0.05, 0, -0.05, 1).finished();
  const Eigen::Vector3d hard(30, -12, 55);
  const auto measured = [&](int i) -> Eigen::Vector3d {
    return soft * (rotation_by({0.7 * i, 0, 0}) * rotation_by({0, 0.013 * i, 0}) * Eigen::Vector3d(0, 0, 48)) + hard;
  };
  MagneticCalibrator calibrator;
  for (int i = 0; i < 1000; ++i) calibrator.add(measured(i));
  const MagneticCalibrator::Fit fit = calibrator.fit().value();
  EXPECT_LT((fit.calibration.offset - hard).norm(), 0.01);
  EXPECT_LT((fit.calibration.matrix * soft / std::cbrt(soft.determinant()) - Eigen::Matrix3d::Identity()).norm(), 1e-3);
}

TEST(MagneticCalibrator, SaysNothingOfATurnAboutOneAxis) {
  MagneticCalibrator calibrator;
  for (int i = 0; i < 1000; ++i) calibrator.add(rotation_by({0, 0, 0.01 * i}) * Eigen::Vector3d(0, 20, -44));
  EXPECT_FALSE(calibrator.fit());
}

TEST(Compass, FindsNorthAndIgnoresAPassingMagnet) {
  // The sensor's x axis points 30° east of north.
  const Eigen::Vector3d field = rotation_by({0, 0, -60 * kDegree}) * Eigen::Vector3d(0, 20, -44);
  const Eigen::Quaterniond level = Eigen::Quaterniond::Identity();
  Compass compass;
  for (int i = 0; i < 1000; ++i) compass.step(level, field, 0.01);
  EXPECT_FALSE(compass.disturbed());
  for (int i = 0; i < 300; ++i) compass.step(level, field + Eigen::Vector3d(25, -20, 0), 0.01);
  EXPECT_TRUE(compass.disturbed());
  EXPECT_NEAR(compass_heading(compass.oriented(level)) / kDegree, 30, 0.5);
}

}  // namespace
}  // namespace driftlab::inertial
