#pragma once

// What a recording shows of the camera that made it, with no checkerboard: the values under which bundle adjustment
// explains the optical flow best.

#include "driftlab/monoslam/flow/flow_odometry.hpp"

namespace driftlab::monoslam {

/// For each frame, how the camera has turned since the one before; nothing where the flow does not show it.
using CameraTurns = std::vector<std::optional<Vector3d>>;

class CameraSurvey {
 public:
  CameraSurvey(const models::Camera& camera, const RollingShutter& shutter)
      : flow_(camera, shutter, /*guessed=*/true) {}

  void see(const ByteImage& image, double time);
  /// More frames would add little to the two fits.
  [[nodiscard]] bool has_enough() const;
  /// After the last frame.
  void finish();

  [[nodiscard]] const CameraTurns& turns() const { return turns_; }

  /// A global one, unless one that takes up to `longest` seconds fits clearly better.
  RollingShutter fit_shutter(double longest);

  struct Lens {
    models::Camera camera;
    double deviation = 0;  ///< of the focal length, as a share of it
  };
  /// The focal length, within a factor of `reach`, and the radial distortion. Nothing if the motion does not show them.
  std::optional<Lens> fit_lens(double reach);

 private:
  void take_step();

  FlowOdometry flow_;
  CameraTurns turns_;
  std::vector<Bundle> samples_;
  std::size_t sampled_at_ = 0;
};

}  // namespace driftlab::monoslam
