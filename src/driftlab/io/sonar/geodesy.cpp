#include "driftlab/io/sonar/geodesy.hpp"

#include <array>

namespace driftlab::io {
namespace {

constexpr double kEquatorRadius = 6378137;
constexpr double kFlattening = 1 / 298.257223563;

}  // namespace

LocalMap::LocalMap(Vec2 origin) : origin_(origin) {
  constexpr double kEccentricity2 = kFlattening * (2 - kFlattening);
  const double latitude = std::clamp(origin.y, -89.999, 89.999) * kDegree;
  const double w = std::sqrt(1 - kEccentricity2 * square(std::sin(latitude)));
  metres_per_degree_ = Vec2{std::cos(latitude) / w, (1 - kEccentricity2) / (w * w * w)} * (kEquatorRadius * kDegree);
}

Vec2 LocalMap::to_metres(Vec2 place) const {
  return {std::remainder(place.x - origin_.x, 360) * metres_per_degree_.x,
          (place.y - origin_.y) * metres_per_degree_.y};
}

Vec2 LocalMap::to_place(Vec2 metres) const {
  return {std::remainder(origin_.x + metres.x / metres_per_degree_.x, 360),
          origin_.y + metres.y / metres_per_degree_.y};
}

Vec2 place_of_utm(Vec2 metres, int zone) {
  // Krüger's series to the third order in n, which is good to a millimetre.
  constexpr double n = kFlattening / (2 - kFlattening);
  constexpr double kRadius = 0.9996 * kEquatorRadius / (1 + n) * (1 + n * n / 4);
  constexpr std::array kBeta{n / 2 - 2 * n * n / 3 + 37 * n * n * n / 96, n * n / 48 + n * n * n / 15,
                             17 * n * n * n / 480};
  constexpr std::array kDelta{2 * n - 2 * n * n / 3 - 2 * n * n * n, 7 * n * n / 3 - 8 * n * n * n / 5,
                              56 * n * n * n / 15};
  const double xi = (metres.y - (zone < 0 ? 1e7 : 0)) / kRadius;
  const double eta = (metres.x - 5e5) / kRadius;
  double sphere_xi = xi;
  double sphere_eta = eta;
  for (int j = 1; j <= 3; ++j) {
    sphere_xi -= kBeta.at(j - 1) * std::sin(2 * j * xi) * std::cosh(2 * j * eta);
    sphere_eta -= kBeta.at(j - 1) * std::cos(2 * j * xi) * std::sinh(2 * j * eta);
  }
  const double conformal = std::asin(std::sin(sphere_xi) / std::cosh(sphere_eta));
  double latitude = conformal;
  for (int j = 1; j <= 3; ++j) latitude += kDelta.at(j - 1) * std::sin(2 * j * conformal);
  return {6.0 * std::abs(zone) - 183 + std::atan2(std::sinh(sphere_eta), std::cos(sphere_xi)) / kDegree,
          latitude / kDegree};
}

}  // namespace driftlab::io
