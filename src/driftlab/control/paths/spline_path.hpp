#pragma once

#include <array>
#include <vector>

#include "driftlab/models/vehicle/hover_dynamics.hpp"

namespace driftlab::control {

/// A uniform cubic B-spline in x, y and yaw, with a point a second. Its acceleration, and so the thrust that it needs,
/// has no jumps. The first three points fix the motion at its start, and it comes to rest at the last.
struct SplinePath {
  static constexpr std::size_t kFixed = 3;

  std::vector<models::Planar> points;

  static SplinePath resting(const models::Planar& at) { return {{at, at, at}}; }

  /// s until it is at rest.
  [[nodiscard]] double duration() const { return static_cast<double>(points.size() - 1); }

  [[nodiscard]] models::PlanarMotion at(double time) const {
    const double u = time - std::floor(time);
    const auto first = static_cast<std::size_t>(time);
    const auto blend = [&](const std::array<double, 4>& weights) {
      models::Planar sum;
      for (std::size_t i = 0; i < 4; ++i) sum = sum + points[std::min(first + i, points.size() - 1)] * weights[i];
      return sum;
    };
    const double v = 1 - u;
    return {blend({v * v * v / 6, u * u * (u / 2 - 1) + 2.0 / 3, v * v * (v / 2 - 1) + 2.0 / 3, u * u * u / 6}),
            blend({-v * v / 2, u * (1.5 * u - 2), v * (2 - 1.5 * v), u * u / 2}), blend({v, 3 * u - 2, 3 * v - 2, u})};
  }

  /// What is left of it after whole seconds.
  [[nodiscard]] SplinePath after(std::size_t seconds) const {
    SplinePath rest;
    for (std::size_t i = seconds; i < std::max(points.size(), seconds + kFixed); ++i)
      rest.points.push_back(points[std::min(i, points.size() - 1)]);
    return rest;
  }
};

}  // namespace driftlab::control
