#pragma once

// What a boat's camera sees: sky, a bank, rippled water with the sun's glare on it, and other boats.

#include "driftlab/core/colour_image.hpp"
#include "sim/camera/panel_renderer.hpp"

namespace driftlab::sim {

/// Everything that decides a picture.
struct WaterShot {
  Pose3 world_from_boat;
  std::vector<Pose3> others;
  double time = 0;
  std::uint32_t seed = 0;  ///< places the sun, and gives the noise
  bool on_land = false;
};

ColourImage render_water(const WaterShot& shot);

/// One face of the orange cube that each boat carries.
ColourImage cube_face();

}  // namespace driftlab::sim
