#pragma once

// Pieces of scenes in three dimensions, and of camera images.

#include "driftlab/core/se3.hpp"
#include "lab/scene.hpp"

namespace driftlab {

inline scene::Point3 point3(const Vector3d& point) {
  return {static_cast<float>(point.x()), static_cast<float>(point.y()), static_cast<float>(point.z())};
}

/// Adds a line through the points, and a gap after it.
void add_line(scene::Solid& solid, const std::vector<Vector3d>& points);
/// Three rings, `deviations` standard deviations out.
void add_ellipsoid(scene::Solid& solid, const Vector3d& centre, const Matrix3d& covariance, double deviations);
/// A small solid mark.
void add_gem(scene::Solid& solid, const Vector3d& centre, double radius);
/// The pyramid of a camera that looks along its z.
void add_frustum(scene::Solid& solid, const Pose3& view_from_camera, double size);

/// A camera's image as a world in which a pixel's place is image_point(pixel).
scene::World image_world(std::string id, const ByteImage& image, int width, int height);
inline Vec2 image_point(Vec2 pixel) {
  return {pixel.x, -pixel.y};
}
/// Grey, with no level left transparent. Its pixels fill `area`.
scene::Picture grey_picture(ByteImage image, const Box& area);

}  // namespace driftlab
