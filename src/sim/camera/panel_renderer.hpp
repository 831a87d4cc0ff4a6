#pragma once

// Draws what a camera sees of flat, textured rectangles, by casting a ray through each pixel of its lens.

#include <functional>
#include <memory>
#include <vector>

#include "driftlab/core/random.hpp"
#include "driftlab/core/raster.hpp"
#include "driftlab/models/camera/camera.hpp"

namespace driftlab::sim {

/// An image and ever smaller copies of it, so that it does not flicker when it is far away.
class PanelTexture {
 public:
  explicit PanelTexture(Image finest);

  [[nodiscard]] int width() const { return levels_[0].width; }
  /// `place` runs from 0 to 1 across and down. `footprint` is the width of a pixel there, in the finest texels.
  [[nodiscard]] float at(Vec2 place, float footprint) const;

 private:
  std::vector<Image> levels_;
};

/// Rectangles and discs of every size, lying on each other like dead leaves: corners at every scale. Levels are from
/// `darkest` to `brightest`.
Image dead_leaves(int width, int height, double darkest, double brightest, Random& random);

/// It is seen from the side on which `across` runs to the right and `down` downwards.
struct Panel {
  Vector3d corner;
  Vector3d across;
  Vector3d down;
  std::shared_ptr<const PanelTexture> texture;
};

struct Shutter {
  double exposure = 0;  ///< s
  double readout = 0;   ///< s from the top row to the bottom
};

class PanelRenderer {
 public:
  explicit PanelRenderer(const models::Camera& camera);

  /// The level of the nearest panel in each pixel, or -1 where there is none.
  [[nodiscard]] Image shades(const std::vector<Panel>& panels, const Pose3& world_from_camera) const;
  /// With noise of that deviation, in grey levels. Where there is no panel it is mid-grey.
  [[nodiscard]] ByteImage render(const std::vector<Panel>& panels, const Pose3& world_from_camera, double noise,
                                 Random random) const;
  /// The same for a camera that moves. `pose` gives it so many seconds after the middle of the frame.
  [[nodiscard]] ByteImage render(const std::vector<Panel>& panels, const std::function<Pose3(double)>& pose,
                                 const Shutter& shutter, double noise, Random random) const;

 private:
  /// Adds `share` of their levels to so many rows from `top`. Where there is no panel the level is `empty`.
  void add_rows(const std::vector<Panel>& panels, const Pose3& world_from_camera, int top, int rows, float share,
                float empty, Image& image) const;

  Raster<Eigen::Vector2f> rays_;
  float pixel_angle_;
};

}  // namespace driftlab::sim
