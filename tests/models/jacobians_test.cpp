// Every Jacobian of the kalman and monoslam labs, against finite differences at random places.

#include <gtest/gtest.h>

#include "driftlab/inertial/kinematic_estimator.hpp"
#include "driftlab/models/camera/visual_landmark.hpp"
#include "driftlab/models/motion/body_motion.hpp"
#include "support/differences.hpp"

namespace driftlab::testing {
namespace {

using Eigen::VectorXd;

constexpr double kClose = 1e-6;

models::Camera camera_of(int lens) {
  models::Camera camera{320, 240, {200, 205}, {161, 118}};
  if (lens == 1) camera.radial = 0.34;
  if (lens == 2) camera.polynomial = {-0.28, 0.07, 0.002, -0.001, 0.01};
  return camera;
}

Pose3 any_pose(Random& random, double reach = 1) {
  return {rotation_by(normals(random)), normals(random, reach)};
}

Pose3 nudged(const Pose3& pose, const VectorXd& error) {
  return {rotation_by(error.tail<3>()) * pose.rotation, pose.position + error.head<3>()};
}

VectorXd vector_of(Vec2 pixel) {
  return Vector2d(pixel.x, pixel.y);
}

TEST(Camera, FollowsTheReportsFormulaAndUndoesIt) {
  Random random(1);
  for (int trial = 0; trial < 90; ++trial) {
    const models::Camera camera = camera_of(trial % 3);
    const Vec2 pixel{random.uniform(10, 310), random.uniform(10, 230)};
    const Vector3d point = camera.ray(pixel) * random.uniform(0.3, 9);
    models::Camera::Jacobian jacobian;
    EXPECT_LT((camera.project(point, &jacobian).value() - pixel).norm(), 1e-8);
    EXPECT_LT(mismatch(jacobian,
                       differences(3, [&](const VectorXd& e) { return vector_of(camera.project(point + e).value()); })),
              kClose);
  }
  // An undistorted point 150 px out, with K = 9e-6 for a radius in pixels.
  const models::Camera davison{320, 240, {195, 195}, {162, 125}, 9e-6 * 195 * 195};
  EXPECT_NEAR(davison.project({150.0 / 195, 0, 1}).value().x, 162 + 150 / std::sqrt(1 + 2 * 9e-6 * 150 * 150), 1e-9);
  EXPECT_FALSE(davison.project({0, 0, -1}));
  EXPECT_FALSE((models::Camera{320, 240, {200, 200}, {160, 120}, 0, {-0.3}}.project({2, 0, 1})));
}

TEST(Jacobians, OfBothMotionModels) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const models::Body body{trial % 2 == 0,
                            any_pose(random),
                            normals(random),
                            normals(random, 2),
                            normals(random, 0.1),
                            normals(random, 0.2),
                            rotation_by(normals(random))};
    std::vector<models::ImuStep> steps(4);
    for (models::ImuStep& step : steps) step = {normals(random, 8), normals(random, 2), 0.03};
    const auto move = [&](const models::Body& from) {
      return body.inertial ? models::integrate(from, steps, {}) : models::coast(from, 0.1, {});
    };
    const models::Transition step = move(body);
    const int states = body.states();
    const auto numeric = differences(models::Body::kMostStates, [&](const VectorXd& e) -> VectorXd {
      return move(body.plus(e)).next.minus(step.next);
    });
    EXPECT_LT(mismatch(step.slope.topLeftCorner(states, states), numeric.topLeftCorner(states, states)), kClose);
  }
}

TEST(Jacobians, OfAProjection) {
  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    const models::Rig rig{camera_of(trial % 3), any_pose(random, 0.1)};
    const Pose3 first = any_pose(random);
    models::VisualLandmark landmark =
        models::ray_through(rig, first, {random.uniform(80, 240), random.uniform(60, 180)}, random.uniform(0.2, 0.6))
            .landmark;
    landmark.values.tail<3>() += normals(random, 0.03);
    if (trial % 2 == 0) landmark = models::VisualLandmark::point(landmark.position());
    const Pose3 pose = first * Pose3{rotation_by(normals(random, 0.05)), normals(random, 0.1)};
    const auto moved = [&](const VectorXd& e) {
      return models::VisualLandmark{landmark.is_ray, landmark.values + e, landmark.axes};
    };
    const models::Projection projection = models::project(rig, pose, landmark).value();
    EXPECT_LT(mismatch(projection.by_pose,
                       differences(6,
                                   [&](const VectorXd& e) {
                                     return vector_of(models::project(rig, nudged(pose, e), landmark).value().pixel);
                                   })),
              kClose);
    EXPECT_LT(mismatch(projection.by_landmark, differences(6,
                                                           [&](const VectorXd& e) {
                                                             return vector_of(
                                                                 models::project(rig, pose, moved(e)).value().pixel);
                                                           })),
              kClose);
    EXPECT_LT(mismatch(landmark.position_jacobian(),
                       differences(6, [&](const VectorXd& e) -> VectorXd { return moved(e).position(); })),
              kClose);
    // Turning the world moves the landmark's place as it does any point, and its pixel not at all.
    const auto turned =
        differences(3, [&](const VectorXd& e) -> VectorXd { return rotation_by(e) * landmark.position(); });
    EXPECT_LT(mismatch(landmark.position_jacobian() * landmark.turning(), turned), kClose);
    Eigen::Matrix<double, 6, 3> of_pose;
    of_pose << -cross_matrix(pose.position), Matrix3d::Identity();
    EXPECT_LT((projection.by_pose * of_pose + projection.by_landmark * landmark.turning()).norm(), 1e-8);
  }
}

TEST(Jacobians, OfANewRay) {
  Random random(4);
  for (int trial = 0; trial < 30; ++trial) {
    const models::Rig rig{camera_of(trial % 3), any_pose(random, 0.1)};
    const Pose3 pose = any_pose(random);
    const Vec2 pixel{random.uniform(20, 300), random.uniform(20, 220)};
    const models::NewRay ray = models::ray_through(rig, pose, pixel, 0.5);
    const auto in_its_axes = [&](const models::NewRay& other) -> VectorXd {
      const Vector3d way = ray.landmark.axes.transpose() * other.landmark.direction();
      models::VisualLandmark::Vector values = other.landmark.values;
      values.segment<2>(3) = way.head<2>() / way.z();
      return values;
    };
    EXPECT_LT(
        mismatch(ray.by_pose, differences(6,
                                          [&](const VectorXd& e) {
                                            return in_its_axes(models::ray_through(rig, nudged(pose, e), pixel, 0.5));
                                          })),
        kClose);
    EXPECT_LT(mismatch(ray.by_pixel,
                       differences(2,
                                   [&](const VectorXd& e) {
                                     return in_its_axes(models::ray_through(rig, pose, pixel + Vec2{e[0], e[1]}, 0.5));
                                   })),
              kClose);
  }
}

TEST(Jacobians, OfTheKinematicEstimator) {
  Random random(5);
  for (int trial = 0; trial < 20; ++trial) {
    inertial::KinematicEstimator::State state;
    state << normals(random), rotation_by(normals(random)).coeffs(), normals(random);
    const ImuSample measurement{0, normals(random, 3), normals(random, 8)};
    const auto step = [&](const inertial::KinematicEstimator::State& from, const ImuSample& read) {
      return inertial::KinematicEstimator::step(from, read, 1.0 / 30, trial % 2 == 0);
    };
    EXPECT_LT(
        mismatch(step(state, measurement).by_state,
                 differences(10, [&](const VectorXd& e) -> VectorXd { return step(state + e, measurement).next; })),
        kClose);
    EXPECT_LT(
        mismatch(
            step(state, measurement).by_reading,
            differences(6,
                        [&](const VectorXd& e) -> VectorXd {
                          return step(state, {0, measurement.accel + e.head<3>(), measurement.gyro + e.tail<3>()}).next;
                        })),
        kClose);
  }
}

TEST(ImuSteps, CoverTheIntervalAndMarkGaps) {
  const std::vector<ImuSample> log{{0, {0, 0, 0}}, {0.01, {1, 0, 0}}, {0.02, {2, 0, 0}}, {0.5, {2, 0, 0}}};
  const std::vector<models::ImuStep> steps = models::imu_steps(log, 0.004, 0.9);
  ASSERT_EQ(steps.size(), 4U);
  EXPECT_NEAR(steps[0].accel.x(), 0.7, 1e-12);
  EXPECT_NEAR(steps[0].duration + steps[1].duration + steps[2].duration + steps[3].duration, 0.896, 1e-12);
  EXPECT_TRUE(!steps[0].blind && !steps[1].blind && steps[2].blind && steps[3].blind);
}

}  // namespace
}  // namespace driftlab::testing
