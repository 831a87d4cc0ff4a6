#include "lab/scene.hpp"

namespace driftlab::scene {

Ellipse Ellipse::of_covariance(Vec2 centre, const Covariance2& covariance, double deviations, Stroke stroke) {
  const double middle = covariance.trace() / 2;
  const Vec2 stretch{(covariance.xx - covariance.yy) / 2, covariance.xy};
  const Vec2 radii{std::sqrt(middle + stretch.norm()), std::sqrt(std::max(middle - stretch.norm(), 0.0))};
  return {centre, radii * deviations, static_cast<float>(stretch.direction().radians() / 2), stroke};
}

}  // namespace driftlab::scene
