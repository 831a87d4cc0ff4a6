#pragma once

#include <optional>

#include "driftlab/models/motion/odometry_model.hpp"
#include "driftlab/models/range/beam_model.hpp"
#include "driftlab/models/range/range_map.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::sim {

/// A laser that sweeps half a circle, and errs as the beam model says.
struct SimulatedLaser {
  models::BeamMixture mixture;
  double max_range = 12;
  std::size_t beams = 181;

  /// It knows neither its time nor its pose.
  [[nodiscard]] models::LaserSweep sweep(const models::RangeMap& map, const Pose& pose, Random& random) const;
};

struct LaserTourOptions {
  std::size_t scans = 600;
  models::OdometryAlphas alphas;
  SimulatedLaser laser;
  std::size_t kidnap_at = 0;  ///< the scan before which the robot is carried off; 0 for never
  std::optional<Vec2> kidnap_to;
};

/// A robot drives from place to place in a map, and looks round at each. Its wheels report what it was told to do, and
/// it moves as the odometry model says.
struct LaserTour {
  std::vector<models::LaserSweep> sweeps;
  std::vector<Pose> truth;  ///< in the map's own frame

  /// Nothing, if the map has no room for a robot.
  static std::optional<LaserTour> drive(const models::RangeMap& map, const LaserTourOptions& options, Random random);
};

}  // namespace driftlab::sim
