#pragma once

// Sonar images of a Seabed, free of noise. Echo strength follows Lambert's law, and whatever stands up casts a shadow
// away from the sonar, so the same rock looks different from each place. Heights do not shift an echo's range.

#include "driftlab/core/raster.hpp"
#include "sim/sonar/seabed.hpp"

namespace driftlab::sim {

/// A side-scan sonar sweeps one line across the track with each ping.
struct SideScanSonar {
  double range = 30;  ///< m, slant
  int samples = 384;  ///< a side

  /// Port to starboard, in slant range, with the water column in the middle.
  void ping(const Seabed& seabed, const Pose& pose, double altitude, std::span<float> row) const;
};

/// A forward-looking multibeam sonar sees a whole fan of seabed with each ping, so its frames overlap.
struct FanSonar {
  double near = 5;                  ///< m over the ground
  double far = 30;                  ///< m
  double aperture = 120 * kDegree;  ///< rad
  double pixel = 0.12;              ///< m
  int beams = 256;

  /// The sonar is at its origin, and looks up the image.
  [[nodiscard]] ImagePlane plane() const;
  /// 1 outside the fan.
  [[nodiscard]] ByteImage outside() const;
  /// Laid on level ground by the altitude that the altimeter read.
  [[nodiscard]] Image frame(const Seabed& seabed, const Pose& pose, double altitude, double read_altitude) const;

  /// Radians, with the starboard side down and the nose up.
  struct Tilt {
    double roll = 0;
    double pitch = 0;
  };
  /// A tilt moves the beams' bright middle off the ground, and swings each beam round by more the steeper it looks
  /// down. The image is laid by `read_tilt`, and so is bent by the difference.
  [[nodiscard]] Image frame(const Seabed& seabed, const Pose& pose, double altitude, double read_altitude, Tilt tilt,
                            Tilt read_tilt) const;

  /// Where each pixel of the fan lies. It is worked out at the first frame, after which the fields must not change.
  struct Place {
    std::uint32_t index;
    float range_squared;
    float bearing;
    float cosine;
    float sine;
  };
  mutable std::vector<Place> places;
};

}  // namespace driftlab::sim
