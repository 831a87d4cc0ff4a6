#include "labs/shared/drawing3.hpp"

#include <Eigen/Eigenvalues>

#include "labs/shared/drawing.hpp"

namespace driftlab {

void add_line(scene::Solid& solid, const std::vector<Vector3d>& points) {
  for (const Vector3d& point : points) solid.line.push_back(point3(point));
  solid.line.push_back(point3({kGap, kGap, kGap}));
}

void add_ellipsoid(scene::Solid& solid, const Vector3d& centre, const Matrix3d& covariance, double deviations) {
  constexpr int kSides = 20;
  Eigen::SelfAdjointEigenSolver<Matrix3d> solver;
  solver.computeDirect(covariance);
  const Matrix3d axes = deviations * solver.eigenvectors() * solver.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal();
  for (int ring = 0; ring < 3; ++ring) {
    std::vector<Vector3d> points;
    for (int i = 0; i <= kSides; ++i) {
      const Vec2 way = unit_vector(Angle(kTwoPi * i / kSides));
      points.emplace_back(centre + axes.col(ring) * way.x + axes.col((ring + 1) % 3) * way.y);
    }
    add_line(solid, points);
  }
}

void add_gem(scene::Solid& solid, const Vector3d& centre, double radius) {
  for (unsigned face = 0; face < 8; ++face) {
    for (unsigned axis = 0; axis < 3; ++axis)
      solid.triangles.push_back(point3(centre + Vector3d::Unit(axis) * ((face >> axis & 1U) != 0 ? radius : -radius)));
  }
}

void add_frustum(scene::Solid& solid, const Pose3& view_from_camera, double size) {
  const auto corner = [&](double x, double y) {
    return view_from_camera * Vector3d(0.7 * x * size, 0.5 * y * size, size);
  };
  const Vector3d eye = view_from_camera.position;
  add_line(solid, {eye, corner(-1, -1), corner(1, -1), eye, corner(1, 1), corner(-1, 1), eye});
  add_line(solid, {corner(-1, 1), corner(-1, -1), corner(0, -1.6), corner(1, -1), corner(1, 1)});
}

scene::Picture grey_picture(ByteImage image, const Box& area) {
  for (std::uint8_t& level : image.pixels) level = std::max<std::uint8_t>(level, 1);
  return {std::make_shared<const ByteImage>(std::move(image)), area.low, area.high};
}

scene::World image_world(std::string id, const ByteImage& image, int width, int height) {
  const Box area{{-0.5, 0.5 - height}, {width - 0.5, 0.5}};
  scene::World world = world_of(std::move(id), area);
  world.light_table = true;
  world.unit = "px";
  if (!image.empty()) world.layers.push_back({.pictures = {grey_picture(image, area)}});
  return world;
}

}  // namespace driftlab
