#pragma once

// What lies behind the boats in a picture: sky, a bank, and rippled water with the sun's glare on it.

#include <Eigen/Core>

#include "driftlab/core/raster.hpp"
#include "driftlab/core/simd.hpp"
#include "driftlab/models/vehicle/boat_sensors.hpp"

namespace driftlab::sim {

/// One row of a picture, a plane for each channel.
struct WaterRow {
  using Colour = Eigen::Array3f;

  std::array<std::array<float, models::BoatCamera::kWidth>, 3> channels{};
  std::array<float, models::BoatCamera::kWidth> ripple{};  ///< 0 where there is no water

  [[nodiscard]] Colour at(int x) const { return {channels[0][x], channels[1][x], channels[2][x]}; }
  void set(int x, const Colour& colour) {
    for (int channel = 0; channel < 3; ++channel) channels[channel][x] = colour[channel];
  }
  /// With noise of a few levels in each channel.
  void expose(simd::LaneRandom& random, std::span<std::array<std::uint8_t, 3>> pixels) const;
};

struct Shore {
  Image ripples;  ///< from -1 to 1; it tiles
  Image bank;

  Shore() = default;
  explicit Shore(Random& random);
};

class Backdrop {
 public:
  /// `shore` has to outlive it.
  Backdrop(const Shore& shore, const Eigen::Vector3d& eye, Angle sun, double time, bool on_land);

  /// Along the rays `first`, `first + step` and so on.
  void paint(const Eigen::Vector3f& first, const Eigen::Vector3f& step, WaterRow& row) const;

 private:
  const Shore* shore_;
  bool on_land_;
  Eigen::Vector3f eye_;
  Eigen::Vector2f sun_;
  float drift_;
};

}  // namespace driftlab::sim
