#pragma once

#include "driftlab/models/range/range_beams.hpp"

namespace driftlab::sim {

/// Each beam gives the range of the nearest part of it whose echo is heard. Echoes fade where a wall is met at a
/// grazing angle, and now and then noise passes for one.
models::RangeBeams::Ranges ping(const models::OccupancyGrid& world, const Pose& sonar, double max_range,
                                Random& random);

}  // namespace driftlab::sim
