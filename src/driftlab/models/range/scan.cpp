#include "driftlab/models/range/scan.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::models {

std::vector<Vec2> Scan::end_points() const {
  std::vector<Vec2> points;
  points.reserve(beams.size());
  for (const Beam& beam : beams) {
    if (returned(beam)) points.push_back(origin + beam.direction * beam.range);
  }
  return points;
}

Scan LaserSweep::scan(std::size_t most, const Pose& robot_from_laser) const {
  Scan scan{robot_from_laser.position, max_range, {}};
  for (const std::size_t i : spread_indices(ranges.size(), most)) {
    if (ranges[i] <= 0) continue;
    // The ranges are in single precision, and one at the limit must not round to just under it.
    scan.beams.push_back({unit_vector(robot_from_laser.heading + first_angle + angle_step * static_cast<double>(i)),
                          ranges[i] < static_cast<float>(max_range) ? ranges[i] : max_range});
  }
  return scan;
}

}  // namespace driftlab::models
