// A program with Eigen code of its own, compiled for the widest vectors that the machine has. It shares types, heap
// blocks and template instances with the library, which was compiled with none.

#include <Eigen/Dense>
#include <cstdio>
#include <driftlab/inertial/attitude_kalman.hpp>
#include <driftlab/monoslam/ekf/joint_pixels.hpp>
#include <driftlab/monoslam/ekf/slam_filter.hpp>

using namespace driftlab;

int main() {
  // The same products and factorisations as the library's.
  const Eigen::MatrixXd own = Eigen::MatrixXd::Constant(50, 50, 1) + Eigen::MatrixXd::Identity(50, 50);
  const Eigen::VectorXd solved = (own * own).llt().solve(Eigen::VectorXd::Ones(50));
  std::printf("vectorised %d\nown %.0f\n", Eigen::internal::packet_traits<double>::size > 1 ? 1 : 0, 1 / solved[0]);

  // A quarter turn about z.
  std::vector<inertial::AttitudeKalman> attitudes(3, {{}, 0.2, {0, {0, 0, kStandardGravity}}});
  for (int i = 0; i < 100; ++i) attitudes[1].step({0, {0, 0, kStandardGravity}, {0, 0, kPi / 2}}, 0.01);
  std::printf("turned %.2f\n", (attitudes[1].attitude() * attitudes[1].attitude()).z());

  // The camera believes that it is 5 cm from where nine known points put it.
  const models::Camera camera{640, 480, {500, 500}, {320, 240}};
  models::Body body;
  body.pose.position.x() = 0.05;
  monoslam::SlamFilter filter({camera}, body, models::Body::Matrix::Identity() * 0.01, 0.1);
  std::vector<monoslam::SlamFilter::Observation> observations;
  std::vector<monoslam::SlamFilter::Expectation> expected;
  for (int i = 0; i < 9; ++i) {
    const Eigen::Vector3d point(std::sin(i), std::cos(2 * i), 3 + i % 3);
    filter.add_point(point, 1e-6);
    observations.push_back({observations.size(), camera.project(point).value()});
    expected.push_back(filter.expect(expected.size()).value());
  }
  monoslam::SlamFilter copy = filter;
  copy.predict(models::coast(copy.body(), 0.01, {}));
  copy.update(observations);
  copy.restart(copy.body(), Eigen::VectorXd::Constant(3, 2));
  const Eigen::MatrixXd innovation = filter.innovation_covariance(expected);
  const monoslam::JointPixels joint(std::vector<Vec2>(9), innovation);
  std::printf("position %.3f\nvariance %.0f\npixels %zu\n", (copy.world_from_camera() * Pose3{}).position.norm(),
              Eigen::MatrixXd(copy.covariance() + copy.covariance())(0, 0), joint.most_informative(4).size());
}
