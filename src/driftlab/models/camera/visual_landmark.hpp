#pragma once

// A landmark that a camera sees: how it starts, where it appears, and the Jacobians of both.

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/models/camera/camera.hpp"

namespace driftlab::models {

/// A camera on a body.
struct Rig {
  Camera camera;
  Pose3 body_from_camera;
};

/// A point, or a ray with an inverse depth (Civera, Davison and Montiel 2008). One view leaves a point's depth unknown,
/// which no Gaussian in x, y and z can say. A Gaussian in the inverse depth can: it takes in infinity.
struct VisualLandmark {
  using Vector = Eigen::Matrix<double, 6, 1>;
  using Matrix = Eigen::Matrix<double, 6, 6>;
  static constexpr int kInverseDepth = 5;

  bool is_ray = false;
  /// A point: x, y, z. A ray: its origin, then a, b and ρ; the landmark lies at origin + axes * (a, b, 1) / ρ.
  alignas(kAlignmentOf<Vector>) Vector values = Vector::Zero();
  /// Fixed, with z along the ray as it was first seen. So a and b stay small, and no direction is special.
  Matrix3d axes = Matrix3d::Identity();

  static VisualLandmark point(const Vector3d& position);

  [[nodiscard]] int states() const { return is_ray ? 6 : 3; }
  [[nodiscard]] Vector3d direction() const { return axes * Vector3d(values[3], values[4], 1); }
  /// A ray whose inverse depth is below `least` is cut off there.
  [[nodiscard]] Vector3d position(double least = 1e-3) const;
  [[nodiscard]] Eigen::Matrix<double, 3, 6> position_jacobian(double least = 1e-3) const;
  [[nodiscard]] auto position_slope(double least = 1e-3) const {
    return position_jacobian(least);
  }  ///< its name in 1.0
  /// How the values change if the whole world is turned a little about its origin.
  [[nodiscard]] Eigen::Matrix<double, 6, 3> turning() const;
};

/// Where a landmark should appear. Jacobians by a pose are by its position, then by its rotation, as in Body.
struct Projection {
  Vec2 pixel;
  alignas(kAlignmentOf<Eigen::Matrix<double, 2, 6>>) Eigen::Matrix<double, 2, 6> by_pose;
  alignas(kAlignmentOf<Eigen::Matrix<double, 2, 6>>) Eigen::Matrix<double, 2, 6> by_landmark;
};
std::optional<Projection> project(const Rig& rig, const Pose3& world_from_body, const VisualLandmark& landmark);

struct NewRay {
  VisualLandmark landmark;
  alignas(kAlignmentOf<VisualLandmark::Matrix>) VisualLandmark::Matrix by_pose;
  alignas(kAlignmentOf<Eigen::Matrix<double, 6, 2>>) Eigen::Matrix<double, 6, 2> by_pixel;
};
NewRay ray_through(const Rig& rig, const Pose3& world_from_body, Vec2 pixel, double inverse_depth);

}  // namespace driftlab::models
