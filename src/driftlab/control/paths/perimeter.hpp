#pragma once

#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::control {

/// An ellipse about the origin, on which a place is the share of the way round, anticlockwise.
class Perimeter {
 public:
  /// Place 0 lies in the direction `first`.
  Perimeter(Vec2 radii, Angle first) {
    const double start = std::atan2(unit_vector(first).y / radii.y, unit_vector(first).x / radii.x);
    for (int i = 0; i <= kPieces; ++i) {
      const Vec2 way = unit_vector(Angle(start + kTwoPi * i / kPieces));
      points_.push_back({radii.x * way.x, radii.y * way.y});
      lengths_.push_back(i == 0 ? 0 : lengths_.back() + (points_[i] - points_[i - 1]).norm());
    }
  }

  [[nodiscard]] double length() const { return lengths_.back(); }

  /// `outside` metres out from it.
  [[nodiscard]] Vec2 at(double place, double outside = 0) const {
    const double along = (place - std::floor(place)) * length();
    const auto i =
        std::min<std::size_t>(std::upper_bound(lengths_.begin(), lengths_.end(), along) - lengths_.begin(), kPieces);
    const Vec2 tangent = (points_[i] - points_[i - 1]) * (1 / (lengths_[i] - lengths_[i - 1]));
    return points_[i - 1] + tangent * (along - lengths_[i - 1]) - tangent.left() * outside;
  }

  [[nodiscard]] double place_nearest(Vec2 point) const {
    const auto nearer = [&](Vec2 a, Vec2 b) { return (a - point).dot(a - point) < (b - point).dot(b - point); };
    return lengths_[std::min_element(points_.begin(), points_.end() - 1, nearer) - points_.begin()] / length();
  }

 private:
  static constexpr int kPieces = 180;

  std::vector<Vec2> points_;
  std::vector<double> lengths_;
};

}  // namespace driftlab::control
