#pragma once

// The lecture's landmark detector: range and bearing to a known landmark, or else a false positive, which may lie
// anywhere within reach. sighting_model.hpp has the form that the adaptive lab learns.

#include "driftlab/models/noise/noise.hpp"

namespace driftlab::models {

struct LandmarkDetection {
  Vec2 landmark;  ///< which the detector believes that it saw
  double range = 0;
  double bearing = 0;
};

struct LandmarkModel {
  Noise range;
  Noise bearing;
  double false_positives = 0;  ///< their share of all detections
  double max_range = 10;

  /// Per metre and radian.
  [[nodiscard]] double density(const Pose& pose, const LandmarkDetection& seen) const {
    const Vec2 way = seen.landmark - pose.position;
    const double genuine = range.density(seen.range - way.norm()) *
                           bearing.wrapped_density(seen.bearing - (way.direction() - pose.heading));
    const double anywhere = seen.range >= 0 && seen.range <= max_range ? 1 / (max_range * kTwoPi) : 0;
    return (1 - false_positives) * genuine + false_positives * anywhere;
  }

  [[nodiscard]] LandmarkDetection sample(const Pose& pose, Vec2 landmark, Random& random) const {
    if (random.uniform() < false_positives) return {landmark, random.uniform(0, max_range), random.uniform(-kPi, kPi)};
    const Vec2 way = landmark - pose.position;
    return {landmark, way.norm() + range.sample(random),
            wrap_angle((way.direction() - pose.heading) + bearing.sample(random))};
  }
};

}  // namespace driftlab::models
