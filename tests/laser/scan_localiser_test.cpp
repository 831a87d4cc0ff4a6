#include "driftlab/laser/scan_localiser.hpp"

#include "sim/laser/laser_tour.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

/// A corridor 50 m long along y = 3, which widens for 2 m at each of these places.
models::RangeMap corridor_with_bays(std::initializer_list<double> bays) {
  models::OccupancyGrid grid{.resolution = 0.05};
  grid.cells = Raster<models::Cell>(1000, 120);
  for (int y = 0; y < 120; ++y) {
    for (int x = 0; x < 1000; ++x) {
      const Vec2 at = grid.centre_of({x, y});
      const bool in_bay = std::any_of(bays.begin(), bays.end(), [&](double bay) { return std::abs(at.x - bay) < 1; });
      grid.cells.at(x, y) = std::abs(at.y - 3) < (in_bay ? 2.5 : 1) ? models::Cell::kFree : models::Cell::kOccupied;
    }
  }
  return models::RangeMap(grid);
}

struct CorridorRun {
  double worst_error = 0;
  std::map<laser::ScanReport::State, int> states;
};

/// From x = 5 to x = 30, with exact odometry.
CorridorRun drive_corridor(const models::RangeMap& building, const models::RangeMap& map, double alpha3) {
  const laser::ScanSearch search(map);
  laser::ScanLocaliser localiser(map, search, {.start = Pose{{5, 3}}});
  laser::LaserModel model;
  model.alphas = {0.002, 0.002, alpha3, 0.002};
  model.mixture = {{0.8, 0, 0, 0.2}, 0.1};
  const sim::SimulatedLaser sensor{{{1, 0, 0, 0}, 0.02}, 4};
  Random random(1);
  CorridorRun run;
  for (int step = 0; step <= 100; ++step) {
    const Pose pose{{5 + 0.25 * step, 3}};
    const models::Scan scan = sensor.sweep(building, pose, random).scan(60);
    ++run.states[localiser.step({0, step == 0 ? 0 : 0.25, 0}, scan, model, random).state];
    run.worst_error = std::max(run.worst_error, (localiser.filter().estimate().position - pose.position).norm());
  }
  return run;
}

}  // namespace

TEST(ScanLocaliser, KeepsItsTrackWhereTheBuildingHasChangedToLookLikeAnotherPlace) {
  CorridorRun run = drive_corridor(corridor_with_bays({22, 42}), corridor_with_bays({42}), 0.002);
  EXPECT_GT(run.states[laser::ScanReport::State::kDoubting], 2);
  EXPECT_LT(run.worst_error, 1);
}

TEST(ScanLocaliser, ACloudThatStretchesAlongABareCorridorIsStillOneTrack) {
  const models::RangeMap bare = corridor_with_bays({});
  EXPECT_EQ(drive_corridor(bare, bare, 0.2).states[laser::ScanReport::State::kTracking], 101);
}

}  // namespace driftlab::testing
