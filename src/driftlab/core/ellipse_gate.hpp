#pragma once

#include "driftlab/core/geometry.hpp"

namespace driftlab::inline core {

/// Where something is expected in a plane, and how surely.
struct EllipseGate {
  Vec2 centre;
  Covariance2 covariance;

  [[nodiscard]] double determinant() const { return covariance.xx * covariance.yy - square(covariance.xy); }
  /// In standard deviations, squared: Mahalanobis's.
  [[nodiscard]] double distance_squared(Vec2 point) const {
    const auto [x, y] = point - centre;
    return (covariance.yy * x * x - 2 * covariance.xy * x * y + covariance.xx * y * y) / determinant();
  }
  [[nodiscard]] double density(Vec2 point) const {
    return std::exp(-distance_squared(point) / 2) / (kTwoPi * std::sqrt(determinant()));
  }
  [[nodiscard]] double area(double deviations) const { return kPi * square(deviations) * std::sqrt(determinant()); }
  [[nodiscard]] Box bounds(double deviations) const {
    const Vec2 reach = Vec2{std::sqrt(covariance.xx), std::sqrt(covariance.yy)} * deviations;
    return {centre - reach, centre + reach};
  }
};

}  // namespace driftlab::inline core
