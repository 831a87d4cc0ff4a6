#include "sim/sonar/tank.hpp"

#include "driftlab/control/paths/grid_routes.hpp"

namespace driftlab::sim {
namespace {

models::OccupancyGrid solid_block(Vec2 inside, const Pose& world_from_inside) {
  const auto cells = [](double length) { return static_cast<int>(std::lround(length / kTankCell)) + 2; };
  return {{cells(inside.x), cells(inside.y), models::Cell::kOccupied},
          kTankCell,
          world_from_inside * Pose{{-kTankCell, -kTankCell}}};
}

}  // namespace

std::vector<Box> random_obstacles(Vec2 size, std::uint32_t seed) {
  constexpr double kCorner = 4;
  Random random(seed, 3);
  const auto tenths = [&](double low, double high) { return std::round(10 * random.uniform(low, high)) / 10; };
  const std::size_t count = 3 + random.index(4);
  std::vector<Box> boxes;
  while (boxes.size() < count) {
    const Vec2 sides{tenths(0.6, 2.5), tenths(0.6, 2.5)};
    const Vec2 low{tenths(0, size.x - sides.x), tenths(0, size.y - sides.y)};
    if (low.x > kCorner || low.y > kCorner) boxes.push_back({low, low + sides});
  }
  return boxes;
}

models::OccupancyGrid tank_grid(Vec2 size, const std::vector<Box>& obstacles) {
  models::OccupancyGrid grid = solid_block(size, {});
  const Vec2 wall{kTankCell, kTankCell};
  grid.fill({wall, grid.size() - wall}, models::Cell::kFree);
  for (const Box& box : obstacles) grid.fill({box.low + wall, box.high + wall}, models::Cell::kOccupied);
  return grid;
}

models::OccupancyGrid tank_of_map(const models::OccupancyGrid& map) {
  Box water;
  for (int y = 0; y < map.cells.height; ++y) {
    for (int x = 0; x < map.cells.width; ++x) {
      if (map.cells.at(x, y) == models::Cell::kFree) water.include(map.centre_of({x, y}));
    }
  }
  water = water.empty() ? Box{{}, {}} : water.grown(map.resolution / 2);
  models::OccupancyGrid grid = solid_block(water.size(), map.world_from_map * Pose{water.low});
  const int parts = std::clamp(static_cast<int>(std::ceil(kTankCell / map.resolution - 1e-6)), 1, 10);
  for (int y = 1; y + 1 < grid.cells.height; ++y) {
    for (int x = 1; x + 1 < grid.cells.width; ++x) {
      bool free = true;
      for (int part = 0; part < parts * parts; ++part) {
        const int row = part / parts;
        free = free && map.at(water.low + Vec2{x - 1 + (part % parts + 0.5) / parts, y - 1 + (row + 0.5) / parts} *
                                              kTankCell) == models::Cell::kFree;
      }
      if (free) grid.cells.at(x, y) = models::Cell::kFree;
    }
  }
  return grid;
}

std::vector<models::CellIndex> reachable_cells(const Image& distances, models::CellIndex start, double room) {
  Image costs = distances;
  for (float& cost : costs.pixels) cost = cost >= room ? 1 : HUGE_VALF;
  return control::GridRoutes(costs, start).reached();
}

ByteImage observable_cells(const models::OccupancyGrid& world, const std::vector<models::CellIndex>& places,
                           double range) {
  constexpr int kSpacing = 6;
  ByteImage observable(world.cells.width, world.cells.height);
  ByteImage taken(world.cells.width / kSpacing + 1, world.cells.height / kSpacing + 1);
  for (const models::CellIndex place : places) {
    if (std::exchange(taken.at(place.x / kSpacing, place.y / kSpacing), 1) != 0) continue;
    // The sonar sits at the bow, and so reaches that much farther.
    models::fan_out(world, {world.centre_of(place)}, kPi, range + models::EchoModel::kMount,
                    [&](models::CellIndex cell) { observable.at(cell.x, cell.y) = 1; });
  }
  return observable;
}

bool touches(const models::OccupancyGrid& world, const Pose& vehicle) {
  const Vec2 axis = unit_vector(vehicle.heading);
  for (int along = -14; along <= 14; ++along) {
    const Vec2 middle = vehicle.position + axis * (models::EchoModel::kMount * along / 14);
    for (const Vec2 out : {axis, axis.left(), axis * -1, axis.left() * -1}) {
      if (world.at(middle + out * models::HoverDynamics::kRadius) != models::Cell::kFree) return true;
    }
  }
  return false;
}

}  // namespace driftlab::sim
