#pragma once

#include "driftlab/models/range/occupancy_grid.hpp"

namespace driftlab::sim {

/// A floor of 30 m by 20 m: a corridor round a core, with furnished offices that look much alike.
models::OccupancyGrid office_building();

/// A room of 10 m by 7 m with tables' legs, pillars and a doorway: all that makes a beam jump.
models::OccupancyGrid cluttered_room();

}  // namespace driftlab::sim
