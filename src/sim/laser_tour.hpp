#pragma once

#include <optional>

#include "models/beam_model.hpp"
#include "models/odometry_model.hpp"
#include "models/range_map.hpp"
#include "models/scan.hpp"

namespace driftlab {

/// A laser that sweeps half a circle, and errs as the beam model says.
struct SimulatedLaser {
  BeamMixture mixture;
  double max_range = 12;
  std::size_t beams = 181;

  /// It knows neither its time nor its pose.
  [[nodiscard]] LaserSweep sweep(const RangeMap& map, const Pose& pose, Random& random) const;
};

struct LaserTourOptions {
  std::size_t scans = 600;
  OdometryAlphas alphas;
  SimulatedLaser laser;
  std::size_t kidnap_at = 0;  ///< the scan before which the robot is carried off; 0 for never
  std::optional<Vec2> kidnap_to;
};

/// A robot drives from place to place in a map, and looks round at each. Its wheels report what it was told to do, and
/// it moves as the odometry model says.
struct LaserTour {
  std::vector<LaserSweep> sweeps;
  std::vector<Pose> truth;  ///< in the map's own frame

  /// Nothing, if the map has no room for a robot.
  static std::optional<LaserTour> drive(const RangeMap& map, const LaserTourOptions& options, Random random);
};

}  // namespace driftlab
