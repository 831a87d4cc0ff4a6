#pragma once

#include <cstddef>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::models {

/// Some beams of a sweep, in the robot's frame.
struct Scan {
  struct Beam {
    Vec2 direction;
    double range = 0;
  };

  Vec2 origin;  ///< the sensor's place on the robot
  double max_range = 0;
  std::vector<Beam> beams;

  [[nodiscard]] bool returned(const Beam& beam) const { return beam.range < max_range; }
  /// Where the beams that returned end.
  [[nodiscard]] std::vector<Vec2> end_points() const;
};

/// One sweep of a laser, as it is logged.
struct LaserSweep {
  double time = 0;
  Pose odometry;  ///< the robot's pose by its wheels
  Pose laser;     ///< the laser's pose: by the wheels too, or as SLAM has corrected it
  double first_angle = 0;
  double angle_step = 0;
  double max_range = 0;
  std::vector<float> ranges;  ///< 0: not a valid measurement

  /// Up to `most` valid beams, evenly spread.
  [[nodiscard]] Scan scan(std::size_t most, const Pose& robot_from_laser = {}) const;
};

/// A pose with its sine and cosine worked out, for placing many points.
class Placement {
 public:
  explicit Placement(const Pose& pose) : position_(pose.position), ahead_(unit_vector(pose.heading)) {}

  [[nodiscard]] Vec2 direction(Vec2 local) const { return ahead_ * local.x + ahead_.left() * local.y; }
  [[nodiscard]] Vec2 point(Vec2 local) const { return position_ + direction(local); }

 private:
  Vec2 position_;
  Vec2 ahead_;
};

}  // namespace driftlab::models
