#pragma once

// The Allan deviation: how much the mean over one stretch differs from that over the next. White noise makes it fall
// as 1/√τ, and a bias that walks at random makes it rise as √τ.

#include <optional>
#include <span>
#include <vector>

namespace driftlab::inertial {

struct AllanPoint {
  double tau = 0;  ///< s
  double deviation = 0;
};

/// With overlapping stretches, up to an eighth of the whole. The values are `interval` seconds apart.
std::vector<AllanPoint> allan_deviation(std::span<const double> values, double interval);

struct AllanNoise {
  double white = 0;        ///< the values' unit per √Hz
  double instability = 0;  ///< the curve's floor, over 0.664
  double walk = 0;         ///< the values' unit per √s. Unless the curve has turned upwards, it is only a bound.
};

/// Nothing if the curve does not reach half a second.
std::optional<AllanNoise> noise_from(const std::vector<AllanPoint>& curve);

}  // namespace driftlab::inertial
