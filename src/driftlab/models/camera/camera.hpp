#pragma once

#include <array>
#include <optional>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/se3.hpp"

namespace driftlab::models {

/// A pinhole camera behind a lens. Its x runs to the right, y down and z ahead.
struct Camera {
  int width = 0;
  int height = 0;
  Vec2 focal;   ///< px
  Vec2 centre;  ///< px
  /// The report's lens: a point at the radius r is seen at r / sqrt(1 + 2 K r²). Here r is in focal lengths.
  double radial = 0;
  /// OpenCV's lens: k1, k2, p1, p2, k3. A camera has one of the two.
  std::array<double, 5> polynomial{};

  using Jacobian = Eigen::Matrix<double, 2, 3>;
  using Slope = Jacobian;  ///< its name in 1.0

  /// Nothing for a point behind the camera, or so far aside that the lens's formula folds back on itself.
  [[nodiscard]] std::optional<Vec2> project(const Vector3d& point, Jacobian* jacobian = nullptr) const;
  /// The point at z = 1 that is seen at `pixel`.
  [[nodiscard]] Vector3d ray(Vec2 pixel) const;
  [[nodiscard]] bool sees(Vec2 pixel, double margin) const {
    return pixel.x >= margin && pixel.y >= margin && pixel.x <= width - 1 - margin && pixel.y <= height - 1 - margin;
  }
  /// Whether each pixel, out to the corners, has one ray.
  [[nodiscard]] bool invertible() const;
  /// For images in which a pixel stands for `factor` by `factor` of these.
  [[nodiscard]] Camera reduced(int factor) const;
};

}  // namespace driftlab::models
