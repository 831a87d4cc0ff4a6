#pragma once

// A camera's pose, or the camera itself, from known points and where they were seen.

#include <vector>

#include "driftlab/models/camera/camera.hpp"

namespace driftlab::models {

struct Correspondence {
  Vector3d point;
  Vec2 pixel;
};
using CameraView = std::vector<Correspondence>;

struct PoseFit {
  Pose3 world_from_camera;
  double rms = 0;  ///< px
};

/// The nearest pose to `guess` that fits best.
PoseFit refine_pose(const Camera& camera, const CameraView& view, const Pose3& guess);
/// From four or more points of the plane z = 0, with no guess.
PoseFit pose_from_plane(const Camera& camera, const CameraView& view);

struct CameraCalibration {
  Camera camera;  ///< with k1, k2, p1 and p2
  std::vector<Pose3> world_from_camera;
  double rms = 0;              ///< px
  double focal_deviation = 0;  ///< px. It is large if the views were all taken from the front.
};

/// From three or more views of points in the plane z = 0 (Zhang 2000).
CameraCalibration calibrate(int width, int height, const std::vector<CameraView>& views);

struct PathAlignment {
  Pose3 to_from;
  double scale = 1;

  [[nodiscard]] Vector3d operator*(const Vector3d& point) const { return to_from * Vector3d(scale * point); }
};
/// What brings `from` closest to `to` (Umeyama 1991).
PathAlignment align(const std::vector<Vector3d>& from, const std::vector<Vector3d>& to, bool with_scale);

}  // namespace driftlab::models
