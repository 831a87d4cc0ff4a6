#include "driftlab/models/camera/camera.hpp"

#include "driftlab/core/raster.hpp"

namespace driftlab::models {
namespace {

/// Where the lens moves a point of the plane z = 1.
Vector2d distort(const Camera& camera, const Vector2d& point, Eigen::Matrix2d& jacobian) {
  const auto [k1, k2, p1, p2, k3] = camera.polynomial;
  const double x = point.x();
  const double y = point.y();
  const double r2 = x * x + y * y;
  double gain = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
  double gain_derivative = k1 + r2 * (2 * k2 + 3 * r2 * k3);  // by r²
  if (camera.radial != 0) {
    gain = 1 / std::sqrt(std::max(1 + 2 * camera.radial * r2, 1e-9));
    gain_derivative = -camera.radial * gain * gain * gain;
  }
  const double mixed = 2 * (x * y * gain_derivative + p1 * x + p2 * y);
  jacobian << gain + 2 * x * x * gain_derivative + 2 * p1 * y + 6 * p2 * x, mixed,  //
      mixed, gain + 2 * y * y * gain_derivative + 6 * p1 * y + 2 * p2 * x;
  return {x * gain + 2 * p1 * x * y + p2 * (r2 + 2 * x * x), y * gain + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y};
}

}  // namespace

std::optional<Vec2> Camera::project(const Vector3d& point, Jacobian* jacobian) const {
  if (!(point.z() > 0.1 * point.norm())) return std::nullopt;
  const Vector2d flat = point.head<2>() / point.z();
  Eigen::Matrix2d lens;
  const Vector2d bent = distort(*this, flat, lens);
  if (lens(0, 0) <= 0 || lens.determinant() <= 0) return std::nullopt;
  if (jacobian != nullptr) {
    *jacobian << 1, 0, -flat.x(), 0, 1, -flat.y();
    *jacobian = Vector2d(focal.x, focal.y).asDiagonal() * lens * *jacobian / point.z();
  }
  return Vec2{centre.x + focal.x * bent.x(), centre.y + focal.y * bent.y()};
}

Vector3d Camera::ray(Vec2 pixel) const {
  const Vector2d bent((pixel.x - centre.x) / focal.x, (pixel.y - centre.y) / focal.y);
  Vector2d flat = bent;
  for (int round = 0; round < 30; ++round) {
    Eigen::Matrix2d lens;
    const Vector2d residual = bent - distort(*this, flat, lens);
    if (residual.squaredNorm() < 1e-24) break;
    flat += lens.inverse() * residual;
  }
  return {flat.x(), flat.y(), 1};
}

bool Camera::invertible() const {
  // A calibration often fails in the very corners, where no target was ever seen and no feature is taken.
  for (const double x : {0.08, 0.92}) {
    for (const double y : {0.08, 0.92}) {
      const Vec2 pixel{x * width, y * height};
      const auto back = project(ray(pixel));
      if (!back || !((*back - pixel).norm() < 0.01)) return false;
    }
  }
  return true;
}

Camera Camera::reduced(int factor) const {
  const ImagePlane plane = ImagePlane{centre}.reduced(factor);
  return {width / factor, height / factor, focal * (1.0 / factor), plane.origin, radial, polynomial};
}

}  // namespace driftlab::models
