#include "driftlab/landmarks/joint/linearisation.hpp"

#include "support/differences.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

constexpr int kJointStates = landmarks::state_of(landmarks::kTerms);

/// A pose and a calibration, drawn at random, which a vector over the joint filter's states can move.
struct JointPoint {
  Pose pose;
  models::RobotModel model;

  explicit JointPoint(Random& random) : pose{{random.normal(), random.normal()}, Angle(random.normal())} {
    landmarks::Calibration calibration = landmarks::calibration_of(model);
    for (double& term : calibration) term += 0.05 * random.normal();
    calibration[landmarks::kDelay] = 0.3;
    landmarks::set_calibration(model, calibration);
  }

  [[nodiscard]] JointPoint moved(const Eigen::VectorXd& by) const {
    JointPoint point = *this;
    point.pose = {pose.position + Vec2{by[0], by[1]}, pose.heading + by[2]};
    landmarks::Calibration calibration = landmarks::calibration_of(model);
    for (std::size_t term = 0; term < landmarks::kTerms; ++term)
      calibration[term] += by[static_cast<int>(landmarks::state_of(term))];
    landmarks::set_calibration(point.model, calibration);
    return point;
  }
};

Eigen::RowVectorXd dense_row(const bayes::SparseVector& sparse) {
  Eigen::RowVectorXd row = Eigen::RowVectorXd::Zero(kJointStates);
  for (const auto& [state, value] : sparse) row[static_cast<int>(state)] += value;
  return row;
}

}  // namespace

TEST(Linearisation, MotionAgreesWithFiniteDifferences) {
  // The velocities change steadily, so that the wide difference by the delay is exact.
  models::Odometry odometry;
  for (int i = 1; i <= 500; ++i) odometry.add_increment(0.01 * i, 2e-5 * i, 1e-5 * i, 4e-6 * i);
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const JointPoint point(random);
    const models::Step step{3, 4, {}};
    const Eigen::MatrixXd expected = differences(kJointStates, [&](const Eigen::VectorXd& by) {
      const JointPoint at = point.moved(by);
      const models::Control control = odometry.between(step.from, step.to, at.model.motion.delay);
      const Pose next = models::MotionModel(at.model.motion, control).predict(at.pose);
      return Eigen::VectorXd(Eigen::Vector3d(next.position.x, next.position.y, next.heading - point.pose.heading));
    });
    const landmarks::LinearMotion motion = landmarks::linearise_motion(point.pose, point.model.motion, odometry, step);
    for (std::size_t i = 0; i < motion.rows.size(); ++i)
      EXPECT_LT(mismatch(dense_row(motion.rows[i]), expected.row(static_cast<int>(i))), 1e-5) << i;
  }
}

TEST(Linearisation, RangesBearingsAndFixesAgreeWithFiniteDifferences) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const JointPoint point(random);
    const Vec2 landmark = point.pose * Vec2{4, random.normal()};
    models::Observation observation{1, landmark, 4.1, 0.2};
    if (trial % 4 == 0) observation.kind = models::Observation::Kind::kFix;
    const Eigen::MatrixXd expected = differences(kJointStates + 2, [&](const Eigen::VectorXd& by) {
      const JointPoint at = point.moved(by);
      const Vec2 moved = landmark + Vec2{by[kJointStates], by[kJointStates + 1]};
      const auto both = landmarks::linearise_observation(at.pose, at.model.sensor, observation, moved);
      return Eigen::VectorXd(Eigen::Vector2d(-both[0].error, -both[1].error));
    });
    int row = 0;
    for (const auto& each : landmarks::linearise_observation(point.pose, point.model.sensor, observation, landmark)) {
      Eigen::RowVectorXd jacobian(kJointStates + 2);
      jacobian << dense_row(each.jacobian), each.by_landmark.x, each.by_landmark.y;
      EXPECT_LT(mismatch(jacobian, expected.row(row++)), 1e-6) << trial;
    }
  }
}

}  // namespace driftlab::testing
