#include "driftlab/monoslam/ekf/slam_filter.hpp"

#include <gtest/gtest.h>

#include <Eigen/Cholesky>

#include "driftlab/monoslam/ekf/joint_pixels.hpp"
#include "support/differences.hpp"

namespace driftlab::testing {
namespace {

using Eigen::MatrixXd;

const models::Rig kRig{{320, 240, {200, 200}, {160, 120}, 0.2}};

/// A camera that sways before a cloud of points, of which the first four are known.
struct Swaying {
  Random random{1};
  std::vector<Vector3d> points;
  monoslam::SlamFilter filter{kRig, {}, 1e-4 * models::Body::Matrix::Identity(), 0.5};
  double time = 0;

  explicit Swaying(std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) add();
  }

  [[nodiscard]] Pose3 truth() const {
    const double grown = 1 - std::exp(-time * time);
    return {rotation_by(0.1 * grown * Vector3d(std::sin(time), std::sin(0.7 * time), std::sin(0.4 * time))),
            0.3 * grown * Vector3d(std::sin(1.3 * time), std::sin(0.9 * time), std::sin(0.5 * time))};
  }
  Vec2 pixel_of(const Vector3d& point) {
    return kRig.camera.project(truth().inverse() * point).value() + Vec2{random.normal(), random.normal()} * 0.5;
  }

  void add() {
    points.emplace_back(Vector3d{random.uniform(-1, 1), random.uniform(-0.8, 0.8), random.uniform(2, 3)});
    if (points.size() <= 4) {
      points.back().head<2>() << (points.size() % 2 == 0 ? 1 : -1), (points.size() <= 2 ? 0.8 : -0.8);
      filter.add_point(points.back(), 1e-3);
    } else {
      filter.add_ray(pixel_of(points.back()), 0.4, 0.3);
    }
  }

  std::vector<monoslam::SlamFilter::Observation> advance() {
    time += 1.0 / 30;
    filter.predict(models::coast(filter.body(), 1.0 / 30, {}));
    std::vector<monoslam::SlamFilter::Observation> observations;
    for (std::size_t i = 0; i < points.size(); ++i) observations.push_back({i, pixel_of(points[i])});
    return observations;
  }
};

TEST(SlamFilter, SparseStepsEqualTheTextbooksDenseOnes) {
  Swaying run(7);
  for (int i = 0; i < 20; ++i) run.filter.update(run.advance());
  monoslam::SlamFilter& filter = run.filter;
  const Eigen::Index size = filter.covariance().rows();
  const models::Transition step = models::coast(filter.body(), 0.03, {});
  MatrixXd jacobian = MatrixXd::Identity(size, size);
  jacobian.topLeftCorner(12, 12) = step.slope.topLeftCorner(12, 12);
  MatrixXd dense = jacobian * filter.covariance() * jacobian.transpose();
  dense.topLeftCorner(12, 12) += step.noise.topLeftCorner(12, 12);
  filter.predict(step);
  EXPECT_LT((filter.covariance() - dense).norm(), 1e-12);

  // Matches exactly where they are expected move nothing, so that the update is the plain one.
  MatrixXd sensor = MatrixXd::Zero(14, size);
  std::vector<monoslam::SlamFilter::Expectation> expected;
  std::vector<monoslam::SlamFilter::Observation> observations;
  for (int i = 0, offset = 12; i < 7; offset += filter.landmarks()[i++].states()) {
    const models::Projection& projection = expected.emplace_back(filter.expect(i).value()).projection;
    sensor.block(2 * i, 0, 2, 6) = projection.by_pose;
    sensor.block(2 * i, offset, 2, filter.landmarks()[i].states()) =
        projection.by_landmark.leftCols(filter.landmarks()[i].states());
    observations.push_back({static_cast<std::size_t>(i), projection.pixel});
  }
  const MatrixXd cross = dense * sensor.transpose();
  const MatrixXd innovation_covariance = sensor * cross + 0.25 * MatrixXd::Identity(14, 14);
  EXPECT_LT(mismatch(filter.innovation_covariance(expected), innovation_covariance), 1e-12);
  filter.update(observations);
  const MatrixXd gain = innovation_covariance.llt().solve(MatrixXd(cross.transpose()));
  EXPECT_LT((filter.covariance() - (dense - cross * gain)).norm(), 1e-10);
}

TEST(SlamFilter, StaysPositiveAndTrueOverAHundredThousandSteps) {
  Swaying run(8);
  std::size_t settled = 0;
  for (int step = 1; step <= 100'000; ++step) {
    run.filter.update(run.advance());
    for (std::size_t i = 4; i < run.points.size(); ++i) {
      if (!run.filter.is_settled(i)) continue;
      run.filter.settle(i);
      ++settled;
    }
    // One landmark stays all along, and the others come and go.
    if (step % 500 == 0) {
      run.filter.remove(5);
      run.points.erase(run.points.begin() + 5);
      run.add();
    }
    if (step % 100 != 0) continue;
    ASSERT_EQ(run.filter.covariance().llt().info(), Eigen::Success) << step;
    ASSERT_EQ((run.filter.covariance() - run.filter.covariance().transpose()).norm(), 0) << step;
  }
  EXPECT_GT(settled, 150U);
  EXPECT_LT((run.filter.body().pose.position - run.truth().position).norm(), 0.1);
  EXPECT_LT((run.filter.landmarks()[4].position() - run.points[4]).norm(), 0.02);
}

/// Ten pixels that share a shift of 20 px, with 1 px of their own; the last has 5 px.
monoslam::JointPixels shifted_together() {
  MatrixXd covariance = MatrixXd::Identity(20, 20);
  for (int i = 0; i < 400; ++i) covariance(i / 20, i % 20) += (i / 20 + i) % 2 == 0 ? 400 : 0;
  covariance.diagonal().tail(2).array() += 24;
  return {std::vector<Vec2>(10), covariance};
}

TEST(JointPixels, KeepsTheMatchesThatAgreeThoughEachAloneIsPlausible) {
  std::vector<std::optional<Vec2>> matches(10, Vec2{15, -8});
  matches[0] = Vec2{-10, 4};
  matches[1] = Vec2{-10, 4};
  matches[4] = Vec2{24, -8};
  matches[7].reset();
  std::vector<std::size_t> members = shifted_together().consensus(matches, 3);
  std::sort(members.begin(), members.end());
  EXPECT_EQ(members, (std::vector<std::size_t>{2, 3, 5, 6, 8, 9}));
}

TEST(JointPixels, OneMatchNarrowsTheRest) {
  monoslam::JointPixels joint = shifted_together();
  EXPECT_EQ(joint.most_informative(3).front(), 9U);
  joint.condition(0, {10, 0});
  EXPECT_NEAR(joint.gate(1).centre.x, 10 * 400.0 / 401, 1e-9);
  EXPECT_NEAR(joint.gate(1).covariance.xx, 401 - 400.0 * 400 / 401, 1e-9);
}

}  // namespace
}  // namespace driftlab::testing
