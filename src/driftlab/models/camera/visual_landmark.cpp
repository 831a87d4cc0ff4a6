#include "driftlab/models/camera/visual_landmark.hpp"

namespace driftlab::models {

VisualLandmark VisualLandmark::point(const Vector3d& position) {
  VisualLandmark landmark;
  landmark.values.head<3>() = position;
  return landmark;
}

Vector3d VisualLandmark::position(double least) const {
  if (!is_ray) return values.head<3>();
  return values.head<3>() + direction() / std::max(values[kInverseDepth], least);
}

Eigen::Matrix<double, 3, 6> VisualLandmark::position_jacobian(double least) const {
  Eigen::Matrix<double, 3, 6> jacobian = Eigen::Matrix<double, 3, 6>::Identity();
  const double depth = 1 / std::max(values[kInverseDepth], least);
  if (is_ray) jacobian.rightCols<3>() << axes.leftCols<2>() * depth, -direction() * depth * depth;
  return jacobian;
}

Eigen::Matrix<double, 6, 3> VisualLandmark::turning() const {
  Eigen::Matrix<double, 6, 3> jacobian = Eigen::Matrix<double, 6, 3>::Zero();
  jacobian.topRows<3>() = -cross_matrix(values.head<3>());
  if (!is_ray) return jacobian;
  // The turned direction is scaled back to z = 1, and ρ with it.
  Matrix3d rescale;
  rescale << 1, 0, -values[3], 0, 1, -values[4], 0, 0, -values[kInverseDepth];
  jacobian.bottomRows<3>() = -rescale * axes.transpose() * cross_matrix(direction());
  return jacobian;
}

std::optional<Projection> project(const Rig& rig, const Pose3& world_from_body, const VisualLandmark& landmark) {
  const Pose3 world_from_camera = world_from_body * rig.body_from_camera;
  const Matrix3d camera_from_world = world_from_camera.rotation.conjugate().toRotationMatrix();
  const Vector3d from_camera = landmark.values.head<3>() - world_from_camera.position;
  // The way to a ray's landmark is multiplied by ρ, which leaves its pixel as it is and keeps it finite.
  const double scale = landmark.is_ray ? landmark.values[VisualLandmark::kInverseDepth] : 1;
  const Vector3d way = landmark.is_ray ? Vector3d(scale * from_camera + landmark.direction()) : from_camera;
  Camera::Jacobian lens;
  const auto pixel = rig.camera.project(camera_from_world * way, &lens);
  if (!pixel) return std::nullopt;

  const Camera::Jacobian by_way = lens * camera_from_world;
  const Vector3d lever = world_from_camera.position - world_from_body.position;
  Projection projection{*pixel, {}, Eigen::Matrix<double, 2, 6>::Zero()};
  projection.by_pose << -scale * by_way, by_way * cross_matrix(way + scale * lever);
  projection.by_landmark.leftCols<3>() = scale * by_way;
  if (landmark.is_ray)
    projection.by_landmark.rightCols<3>() << by_way * landmark.axes.leftCols<2>(), by_way * from_camera;
  return projection;
}

NewRay ray_through(const Rig& rig, const Pose3& world_from_body, Vec2 pixel, double inverse_depth) {
  const Pose3 world_from_camera = world_from_body * rig.body_from_camera;
  const Vector3d seen = rig.camera.ray(pixel).normalized();
  const Vector3d across = seen.unitOrthogonal();
  Matrix3d in_camera;
  in_camera << across, seen.cross(across), seen;

  NewRay ray{{true, {}, world_from_camera.rotation * in_camera},
             VisualLandmark::Matrix::Zero(),
             Eigen::Matrix<double, 6, 2>::Zero()};
  ray.landmark.values << world_from_camera.position, 0, 0, inverse_depth;
  ray.by_pose.topRows<3>() << Matrix3d::Identity(),
      -cross_matrix(world_from_camera.position - world_from_body.position);
  ray.by_pose.block<2, 3>(3, 3) = ray.landmark.turning().middleRows<2>(3);
  Camera::Jacobian lens = Camera::Jacobian::Identity();
  static_cast<void>(rig.camera.project(seen, &lens));
  ray.by_pixel.middleRows<2>(3) = (lens * in_camera.leftCols<2>()).inverse();
  return ray;
}

}  // namespace driftlab::models
