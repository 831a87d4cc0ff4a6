#pragma once

#include <cmath>

namespace driftlab::inline core {

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kTwoPi = 2 * kPi;
inline constexpr double kDegree = kPi / 180;

/// The same direction in (-pi, pi].
inline double wrap_angle(double angle) {
  if (angle > -kPi && angle <= kPi) return angle;
  const double wrapped = std::remainder(angle, kTwoPi);
  return wrapped <= -kPi ? kPi : wrapped;
}

/// A direction in the plane. It is wrapped on construction, so no value outside (-pi, pi] can exist.
class Angle {
 public:
  Angle() = default;
  explicit Angle(double radians) : radians_(wrap_angle(radians)) {}

  [[nodiscard]] double radians() const { return radians_; }

  /// Turned anticlockwise by `turn`.
  Angle operator+(double turn) const { return Angle(radians_ + turn); }

  /// The shortest turn from `other` to this: other + (*this - other) == *this.
  double operator-(Angle other) const { return wrap_angle(radians_ - other.radians_); }

 private:
  double radians_ = 0;
};

}  // namespace driftlab::inline core
