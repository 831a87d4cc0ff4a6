#pragma once

// Bundle adjustment (Triggs and others 2000): the poses of some views and the inverse depths of what they saw, by
// robust Gauss-Newton. The depths are eliminated first, by the Schur complement.

#include <vector>

#include "driftlab/monoslam/flow/rolling_shutter.hpp"

namespace driftlab::monoslam {

struct BundleObservation {
  std::size_t view = 0;
  Vec2 pixel;
  Vec2 flat;         ///< where its ray meets the plane z = 1
  double scale = 1;  ///< pixels for a unit of that plane, there

  [[nodiscard]] Vector3d ray() const { return {flat.x, flat.y, 1}; }
};

/// It lies on the ray of its first observation.
struct BundlePoint {
  std::vector<BundleObservation> seen;
  double inverse_depth = 0;
  double prior = 0;        ///< a weak guess at it, which holds the scale and whatever parallax does not show
  double information = 0;  ///< of the inverse depth, from the observations alone
};

struct BundleView {
  Pose3 world_from_camera;
  Vector3d spin = Vector3d::Zero();  ///< rad/s, in its own axes
};

struct Bundle {
  models::Camera camera;
  RollingShutter shutter;
  std::vector<BundleView> views;
  std::vector<BundlePoint> points;

  [[nodiscard]] BundleObservation observe(std::size_t view, Vec2 pixel) const;
  /// Works out the rays of the views from `first` on again, after a change to their spins, the camera or the shutter.
  void observe_again(std::size_t first);
  /// The views from `first` on, and what they alone have seen.
  [[nodiscard]] Bundle tail(std::size_t first) const;

  /// The point in another camera's axes, times its inverse depth. That is finite even for a star.
  [[nodiscard]] Vector3d towards(const BundlePoint& point, const Pose3& world_from_camera) const;
  /// px
  [[nodiscard]] double error(const BundlePoint& point, const BundleObservation& observation) const;

  enum class Held { kNothing, kShifts, kDepths };
  struct Fit {
    double cost = 0;                ///< before the last step
    double rotation_deviation = 0;  ///< rad, of the last view, for an error of one pixel
  };
  /// A step for each of the `widths`, for all depths and for the views from `first_free` on. An error of more pixels
  /// than the width counts little.
  Fit adjust(std::size_t first_free, std::initializer_list<double> widths, Held held = Held::kNothing);

 private:
  Fit step(std::size_t first_free, double width, Held held);
};

}  // namespace driftlab::monoslam
