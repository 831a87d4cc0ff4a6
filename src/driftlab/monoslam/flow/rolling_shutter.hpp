#pragma once

#include "driftlab/core/raster.hpp"
#include "driftlab/models/camera/camera.hpp"

namespace driftlab::monoslam {

/// Most cameras take their rows one after another, so a turn skews the picture. A shift's share in that is left out.
struct RollingShutter {
  /// s from the left edge to the right, and from the top to the bottom. Both are 0 for a global shutter.
  Vec2 readout;

  [[nodiscard]] bool rolls() const { return readout.norm() > 0; }
  /// s after the middle of the image.
  [[nodiscard]] double delay(const models::Camera& camera, Vec2 pixel) const {
    return readout.dot({pixel.x / camera.width - 0.5, pixel.y / camera.height - 0.5});
  }
  /// Where a pixel would have been if all were taken at once. `spin` is in rad/s, in the camera's axes.
  [[nodiscard]] Vec2 straightened(const models::Camera& camera, const Vector3d& spin, Vec2 pixel) const;
  [[nodiscard]] ByteImage straightened(const models::Camera& camera, const Vector3d& spin,
                                       const ByteImage& image) const;
};

}  // namespace driftlab::monoslam
