#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "driftlab/core/angle.hpp"

namespace driftlab::inline core {

constexpr double square(double value) {
  return value * value;
}

struct Vec2 {
  double x = 0;
  double y = 0;

  Vec2 operator+(Vec2 other) const { return {x + other.x, y + other.y}; }
  Vec2 operator-(Vec2 other) const { return {x - other.x, y - other.y}; }
  Vec2 operator*(double factor) const { return {x * factor, y * factor}; }
  bool operator==(const Vec2&) const = default;

  [[nodiscard]] double dot(Vec2 other) const { return x * other.x + y * other.y; }
  [[nodiscard]] double norm() const { return std::sqrt(dot(*this)); }
  [[nodiscard]] Angle direction() const { return Angle(std::atan2(y, x)); }
  /// A quarter turn anticlockwise.
  [[nodiscard]] Vec2 left() const { return {-y, x}; }
};

inline Vec2 unit_vector(Angle direction) {
  return {std::cos(direction.radians()), std::sin(direction.radians())};
}

/// Shortened, if it is longer than `length`.
inline Vec2 capped(Vec2 vector, double length) {
  return vector * std::min(1.0, length / std::max(vector.norm(), 1e-9));
}

inline Vec2 rotated(Vec2 vector, Angle angle) {
  const Vec2 along = unit_vector(angle);
  return along * vector.x + along.left() * vector.y;
}

/// A position and heading, and so also a change of frame: world_from_body * point_in_body is that point in the world.
struct Pose {
  Vec2 position;
  Angle heading;

  Vec2 operator*(Vec2 point) const { return position + rotated(point, heading); }
  /// a_from_b * b_from_c is a_from_c.
  Pose operator*(const Pose& other) const { return {*this * other.position, heading + other.heading.radians()}; }
  /// pose * pose.inverse() is the identity.
  [[nodiscard]] Pose inverse() const {
    const Angle back(-heading.radians());
    return {rotated(position, back) * -1, back};
  }
};

/// The pose `fraction` of the way from `from` to `to`, turning the short way round.
inline Pose interpolate(const Pose& from, const Pose& to, double fraction) {
  return {from.position + (to.position - from.position) * fraction,
          from.heading + (to.heading - from.heading) * fraction};
}

/// A symmetric 2x2 matrix.
struct Covariance2 {
  double xx = 0;
  double xy = 0;
  double yy = 0;

  [[nodiscard]] double trace() const { return xx + yy; }
  [[nodiscard]] Covariance2 operator+(const Covariance2& other) const {
    return {xx + other.xx, xy + other.xy, yy + other.yy};
  }
  /// That of an error which is this vector times a standard normal number.
  static Covariance2 along(Vec2 v) { return {v.x * v.x, v.x * v.y, v.y * v.y}; }
  /// Of the same errors, turned by an angle.
  [[nodiscard]] Covariance2 turned(Angle angle) const {
    const double c = std::cos(angle.radians());
    const double s = std::sin(angle.radians());
    return {c * c * xx - 2 * c * s * xy + s * s * yy, c * s * (xx - yy) + (c * c - s * s) * xy,
            s * s * xx + 2 * c * s * xy + c * c * yy};
  }
  /// Mahalanobis's.
  [[nodiscard]] double squared_distance(Vec2 v) const {
    return (yy * v.x * v.x - 2 * xy * v.x * v.y + xx * v.y * v.y) / (xx * yy - xy * xy);
  }
};

/// The deviations within which 95% of a normal distribution in the plane lies.
inline constexpr double kEllipse95 = 2.4477;

/// An axis-aligned rectangle. It starts empty and grows to hold what it is given.
struct Box {
  Vec2 low{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  Vec2 high{-std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};

  void include(Vec2 point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  [[nodiscard]] bool empty() const { return low.x > high.x; }
  [[nodiscard]] bool contains(Vec2 point) const {
    return point.x >= low.x && point.y >= low.y && point.x <= high.x && point.y <= high.y;
  }
  [[nodiscard]] Vec2 size() const { return high - low; }
  [[nodiscard]] Vec2 centre() const { return (low + high) * 0.5; }
  [[nodiscard]] Box grown(double margin) const { return {low - Vec2{margin, margin}, high + Vec2{margin, margin}}; }
};

}  // namespace driftlab::inline core
