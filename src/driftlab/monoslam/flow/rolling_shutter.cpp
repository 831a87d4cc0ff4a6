#include "driftlab/monoslam/flow/rolling_shutter.hpp"

namespace driftlab::monoslam {

Vec2 RollingShutter::straightened(const models::Camera& camera, const Vector3d& spin, Vec2 pixel) const {
  // The lens changes so small a move by little.
  Vector3d ray((pixel.x - camera.centre.x) / camera.focal.x, (pixel.y - camera.centre.y) / camera.focal.y, 1);
  ray += delay(camera, pixel) * spin.cross(ray);
  return camera.centre + Vec2{camera.focal.x * ray.x(), camera.focal.y * ray.y()} * (1 / std::max(ray.z(), 0.1));
}

ByteImage RollingShutter::straightened(const models::Camera& camera, const Vector3d& spin,
                                       const ByteImage& image) const {
  ByteImage straight(image.width, image.height);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x)
      straight.at(x, y) =
          static_cast<std::uint8_t>(std::lrint(image.sample(straightened(camera, -spin, Vec2{1.0 * x, 1.0 * y}))));
  }
  return straight;
}

}  // namespace driftlab::monoslam
