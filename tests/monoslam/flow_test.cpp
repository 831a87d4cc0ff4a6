#include <gtest/gtest.h>

#include <Eigen/Cholesky>

#include "driftlab/core/random.hpp"
#include "driftlab/monoslam/ekf/dense_products.hpp"
#include "driftlab/monoslam/flow/restarts.hpp"
#include "driftlab/monoslam/flow/turn_check.hpp"

namespace driftlab::testing {
namespace {

TEST(DenseProducts, EqualEigensAtEverySize) {
  Random random(1);
  for (const auto& [rows, columns] : {std::pair{1, 1}, {5, 2}, {16, 7}, {37, 12}}) {
    const auto draw = [&] { return random.normal(); };
    const Eigen::MatrixXd a = Eigen::MatrixXd::NullaryExpr(rows, columns, draw);
    const Eigen::MatrixXd b = 2 * a;
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Ones(rows, rows);
    monoslam::subtract_symmetric(matrix.data(), a.data(), b.data(), rows, columns);
    EXPECT_TRUE(matrix.isApprox(Eigen::MatrixXd::Ones(rows, rows) - a.lazyProduct(b.transpose())));

    Eigen::MatrixXd root = Eigen::MatrixXd::NullaryExpr(columns, columns, draw);
    root.diagonal().setConstant(3);
    Eigen::MatrixXd divided = a;
    monoslam::divide_by_transposed_root(divided.data(), root.data(), rows, columns);
    EXPECT_TRUE(divided.lazyProduct(Eigen::MatrixXd(root.triangularView<Eigen::Lower>()).transpose()).isApprox(a));
  }
}

/// Exact pixels from views that each follow the last by `step`. The views themselves are left at their true poses.
monoslam::Bundle true_bundle(const Pose3& step, int views) {
  Random random(2);
  monoslam::Bundle bundle{{320, 240, {260, 260}, {160, 120}}};
  for (Pose3 pose; std::ssize(bundle.views) < views; pose = pose * step) bundle.views.push_back({pose});
  for (std::size_t i = 0; i < 300; ++i) {
    const std::size_t anchor = i % (views - 1);
    monoslam::BundlePoint point{
        {bundle.observe(anchor, {random.uniform(0, 320), random.uniform(0, 240)})}, random.uniform(0.2, 0.8), 0.5};
    for (std::size_t view = anchor + 1; view < bundle.views.size(); ++view) {
      const auto pixel = bundle.camera.project(bundle.towards(point, bundle.views[view].world_from_camera));
      if (pixel && bundle.camera.sees(*pixel, 0)) point.seen.push_back(bundle.observe(view, *pixel));
    }
    bundle.points.push_back(point);
  }
  return bundle;
}

double last_turn_error(const monoslam::BundleView& found, const monoslam::Bundle& truth) {
  return found.world_from_camera.rotation.angularDistance(truth.views.back().world_from_camera.rotation) / kDegree;
}

TEST(Bundle, FindsAShiftInAnyDirectionFromNoMotionAtAll) {
  for (const Vector3d& shift :
       {Vector3d(0, 0, 0.1), Vector3d(0, 0, -0.1), Vector3d(-0.1, 0, 0), Vector3d(0.05, 0.08, 0)}) {
    const monoslam::Bundle truth = true_bundle({rotation_by({0.01, 0.04, 0}), shift}, 4);
    monoslam::Bundle bundle = truth;
    for (monoslam::BundleView& view : bundle.views) view = {};
    for (monoslam::BundlePoint& point : bundle.points) point.inverse_depth = point.prior;
    monoslam::try_each_direction(bundle, 1);
    EXPECT_LT(last_turn_error(bundle.views.back(), truth), 0.1);
    EXPECT_LT(
        angle_between(bundle.views.back().world_from_camera.position, truth.views.back().world_from_camera.position),
        0.02);
  }
}

TEST(Bundle, LeavesASolutionInWhichNearAndFarHaveChangedPlaces) {
  const monoslam::Bundle truth = true_bundle({rotation_by({0, 0.08, 0}), {0.015, 0, 0}}, 20);
  monoslam::Bundle reversed = truth;
  reversed.views = true_bundle({rotation_by({0, 0.095, 0}), {-0.015, 0, 0}}, 20).views;
  for (monoslam::BundlePoint& point : reversed.points) point.inverse_depth = 1 - point.inverse_depth;
  reversed.adjust(1, {3, 2, 1, 1, 1, 1});
  ASSERT_GT(last_turn_error(reversed.views.back(), truth), 5);
  EXPECT_LT(last_turn_error(monoslam::better_reversed(reversed).value_or(reversed.views).back(), truth), 0.5);
  EXPECT_FALSE(monoslam::better_reversed(truth));
}

TEST(TurnCheck, CountsTheFramesOverWhichAFilterHasTurnedAway) {
  monoslam::TurnCheck check;
  std::size_t frames = 0;
  int frame = 0;
  for (; frames == 0 && frame < 100; ++frame)
    frames = check.disagreement(rotation_by({0, 0.3 * kDegree * std::max(frame - 50, 0), 0}), {Pose3{}}, 0.03);
  EXPECT_EQ(frame, 65);
  EXPECT_EQ(frames, 14U);
}

}  // namespace
}  // namespace driftlab::testing
