#pragma once

// The water that an AUV explores, and what can be said of it knowing the truth.

#include <vector>

#include "driftlab/models/range/echo_model.hpp"

namespace driftlab::sim {

inline constexpr double kTankCell = 0.1;

/// Three to six boxes anywhere in a tank of that size, but for the corner at the origin. They may touch.
std::vector<Box> random_obstacles(Vec2 size, std::uint32_t seed);
/// The water reaches from the world's origin to `size`, and has a wall one cell thick.
models::OccupancyGrid tank_grid(Vec2 size, const std::vector<Box>& obstacles);
/// A map in the tank's cells, with a wall about it. What is not known to be free is solid.
models::OccupancyGrid tank_of_map(const models::OccupancyGrid& map);

/// The cells that have `room` to the nearest wall, and can be reached through such cells.
std::vector<models::CellIndex> reachable_cells(const Image& distances, models::CellIndex start, double room);
/// 1 for each cell that a sonar of that range can reach from one of those places.
ByteImage observable_cells(const models::OccupancyGrid& world, const std::vector<models::CellIndex>& places,
                           double range);

/// Whether the hull touches a cell that is not free.
bool touches(const models::OccupancyGrid& world, const Pose& vehicle);

}  // namespace driftlab::sim
