#pragma once

// A boat's camera and vision module, with their delay.

#include <functional>

#include "driftlab/control/boats/pilot.hpp"
#include "driftlab/vision/target_finder.hpp"
#include "sim/boats/water_view.hpp"

namespace driftlab::docking_lab {

/// The heights that the tracker gave for the cube at known depths, largest first.
struct ScaleEntry {
  double height = 0;  ///< px
  double depth = 0;   ///< m, of the boat's middle
};
const std::vector<ScaleEntry>& scale_table();
double depth_of(double height);

/// Where the other boat's middle really is in the image, to the right of its middle; nothing if it is behind.
std::optional<control::Pilot::Sight> true_sight(const Pose& boat, Vec2 other);

struct Look {
  sim::WaterShot shot;
  vision::Finding finding;
  std::optional<control::Pilot::Sight> sight;
};

class Lookout {
 public:
  /// Unless `rendered`, it takes the true place with the tracker's usual noise: some hundred times as fast.
  Lookout(const control::PilotOptions& options, bool rendered, std::uint32_t seed);

  /// Call it every tick. When a picture has been worked through, the pilot is told, and the next is taken of `shot`.
  /// Gives that one.
  const Look* step(control::Pilot& pilot, const std::function<sim::WaterShot()>& shot);

 private:
  /// A picture that the detector is at work on.
  struct Detecting {
    ColourImage image;
    vision::Finding finding;
    std::optional<Box> tracked;  ///< in the same picture
    Angle heading;
    double left = 0;  ///< s
  };

  /// `heading` is the boat's own dead reckoning.
  void look(Look& look, Angle heading);
  vision::Finding side_by_side(vision::TargetFinder& finder, ColourImage image, Angle heading);

  control::PilotOptions options_;
  std::optional<vision::TargetFinder> finder_;
  Random random_;
  std::optional<Look> pending_;
  long ticks_left_ = 0;
  std::optional<Detecting> detecting_;
  std::optional<Box> tracked_;
  double ideal_wait_ = 0;  ///< s for which ideal vision has had the target in view
};

/// How a contact between a docking boat and its target came out.
inline constexpr double kGentleContact = 0.5;  ///< m/s
inline bool latches(const Pose& boat, Vec2 other, double speed) {
  return speed < kGentleContact && std::abs((other - boat.position).direction() - boat.heading) < 35 * kDegree;
}

}  // namespace driftlab::docking_lab
