#include "driftlab/laser/scan_filter.hpp"

#include <set>

#include "driftlab/laser/grid_mapper.hpp"
#include "driftlab/laser/scan_matcher.hpp"
#include "sim/laser/floor_plans.hpp"
#include "sim/laser/laser_tour.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

const Pose kPose{{3, 3}, Angle(3)};
const models::BeamMixture kMixture{{0.95, 0, 0, 0.05}, 0.04};

bayes::ParticleCloud all_at(const Pose& pose, std::size_t count) {
  bayes::ParticleCloud cloud;
  cloud.reset(count);
  for (std::size_t i = 0; i < count; ++i) cloud.set_pose(i, pose);
  return cloud;
}

}  // namespace

TEST(ScanKernels, MoveAsThePlainModelDoes) {
  const models::WheelStep step =
      models::WheelStep({0.05, 0.02, 0.03, 0.04}, 0.02, {0.3, -0.8, 0.5}).shifted_to({{-0.7, -0.1}, Angle(0.7)});
  Random random(1);
  bayes::ParticleCloud cloud = all_at(kPose, 50001);
  laser::move_particles(cloud, step, random);
  std::array<std::array<Moments, 4>, 2> moments;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    for (std::size_t form = 0; form < 2; ++form) {
      const auto [along, across, heading] = step.error(kPose, form == 0 ? cloud.pose(i) : step.sample(kPose, random));
      const std::array values{along, across, heading, across + heading};
      for (std::size_t k = 0; k < 4; ++k) moments.at(form).at(k).add(values.at(k));
    }
  }
  for (std::size_t k = 0; k < 4; ++k) {
    EXPECT_NEAR(moments[0].at(k).mean(), moments[1].at(k).mean(), 0.005);
    EXPECT_NEAR(moments[0].at(k).variance() / moments[1].at(k).variance(), 1, 0.04);
  }
}

TEST(ScanKernels, SumTheFieldCellByCellAlsoOutsideTheMap) {
  const models::RangeMap room(sim::cluttered_room());
  const auto value = [](double distance) { return 3 - 5 * std::min(distance, 1.0); };
  laser::FieldTable table;
  table.build(room, value, 1);
  Random random(1);
  bayes::ParticleCloud cloud = all_at({}, 1003);
  for (std::size_t i = 1; i < cloud.size(); ++i)
    cloud.set_pose(i, {{random.uniform(-2, 12), random.uniform(-2, 9)}, Angle(random.uniform(-kPi, kPi))});
  cloud.set_pose(0, {{-1e7, 1e9}});
  std::vector<Vec2> points(7);
  for (Vec2& point : points) point = {random.normal(), random.normal()};
  std::vector<float> sums;
  table.sum_over(cloud, points, sums);
  int on_an_edge = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    double plain = 0;
    for (const Vec2 point : points) {
      const models::CellIndex cell = room.grid().index_of(cloud.pose(i) * point);
      plain += value(room.grid().contains(cell) ? room.distances().at(cell.x, cell.y) : 1);
    }
    on_an_edge += std::abs(sums[i] - plain) > 0.1 ? 1 : 0;
  }
  EXPECT_LE(on_an_edge, 3);
}

TEST(PoseBins, CountAsASetDoesAndGiveTheChiSquareBound) {
  Random random(1);
  bayes::ParticleCloud cloud = all_at({}, 5000);
  std::set<std::array<double, 3>> bins;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const std::array bin{std::floor(2 * random.normal()), std::floor(2 * random.normal()),
                         std::floor(random.uniform(-18, 18))};
    cloud.set_pose(i, {{(bin[0] + 0.4) / 2, (bin[1] + 0.6) / 2}, Angle((bin[2] + 0.5) * 10 * kDegree)});
    bins.insert(bin);
  }
  EXPECT_EQ(bayes::PoseBins().fill(cloud), bins.size());
  EXPECT_NEAR(bayes::kld_particles(101, 0.05), 135.807 / 0.1, 1);  // the table's 99% point for 100 degrees of freedom
}

TEST(ScanFilter, StagesReachThePosteriorThatAHugeCloudFindsAtOnce) {
  const models::RangeMap room(sim::cluttered_room());
  const laser::LaserModel model{{0.02, 0.02, 0.03, 0.02}, 0.01, kMixture};
  const models::WheelStep step(model.alphas, 0.01, {0.1, 0.6, 0.2});
  Random random(1);
  Moments staged_miss;
  Moments plain_miss;
  Moments spread_ratio;
  for (int trial = 0; trial < 12; ++trial) {
    const models::Scan scan = sim::SimulatedLaser{kMixture}.sweep(room, step.sample(kPose, random), random).scan(40);
    const auto posterior = [&](std::size_t particles, laser::ScanFilterOptions::Weighting weighting) {
      laser::ScanFilter filter(room, {models::ScanModelKind::kField, particles, particles, 0.05, weighting});
      filter.place(all_at(kPose, 4));
      filter.weigh({{}, 12}, model, random);
      filter.accept();
      filter.predict(step, random);
      filter.weigh(scan, model, random);
      return filter.summary();
    };
    const bayes::CloudSummary exact = posterior(400000, laser::ScanFilterOptions::Weighting::kProduct);
    const bayes::CloudSummary staged = posterior(500, laser::ScanFilterOptions::Weighting::kStaged);
    staged_miss.add((staged.mean.position - exact.mean.position).norm());
    plain_miss.add(
        (posterior(500, laser::ScanFilterOptions::Weighting::kProduct).mean.position - exact.mean.position).norm());
    spread_ratio.add(std::sqrt(staged.covariance.trace() / exact.covariance.trace()));
  }
  EXPECT_LT(staged_miss.mean(), 0.008);
  EXPECT_LT(staged_miss.mean(), plain_miss.mean() / 2);
  EXPECT_NEAR(spread_ratio.mean(), 1, 0.2);
}

TEST(ScanFit, CountsBeamsThatRightlyFindNothing) {
  // In a hall wider than the laser reaches, a few stray returns must not pass for being lost.
  const models::RangeMap building(sim::office_building());
  Random random(1);
  const Pose hall{{24.7, 10}};
  const models::Scan scan = sim::SimulatedLaser{kMixture, 1.5}.sweep(building, hall, random).scan(181);
  EXPECT_GT(models::scan_fit(building, hall, scan), 0.9);
  EXPECT_LT(models::scan_fit(building, {{29, 5.2}}, scan), 0.5);
}

TEST(ScanMatcher, ClimbsToTheTruePose) {
  const models::RangeMap room(sim::cluttered_room());
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const Pose pose{kPose.position, Angle(random.uniform(-kPi, kPi))};
    const auto points = sim::SimulatedLaser{kMixture}.sweep(room, pose, random).scan(181).end_points();
    const Pose guess =
        pose * Pose{{random.uniform(-0.2, 0.2), random.uniform(-0.2, 0.2)}, Angle(random.uniform(-0.1, 0.1))};
    const laser::ScanMatch match = laser::match_scan(room, points, guess, 0.3, 40);
    EXPECT_LT((match.poses.back().position - pose.position).norm(), 0.04);
    EXPECT_TRUE(std::is_sorted(match.scores.begin(), match.scores.end()));
  }
}

TEST(LaserTour, KeepsOutOfAFingerOfFreeSpaceThatIsTooThinForIt) {
  models::OccupancyGrid grid{Raster<models::Cell>(500, 80, models::Cell::kUnknown), 0.1};
  grid.fill({{1, 1}, {6, 6}}, models::Cell::kFree);
  grid.fill({{6, 3}, {49, 3.4}}, models::Cell::kFree);
  const sim::LaserTour tour = sim::LaserTour::drive(models::RangeMap(grid), {200}, Random(1)).value();
  for (const Pose& pose : tour.truth) ASSERT_LT(pose.position.x, 6.5);
}

TEST(GridMapper, RebuildsTheBuildingFromItsScans) {
  const models::RangeMap building(sim::office_building());
  const sim::LaserTour tour = sim::LaserTour::drive(building, {300, {}, {{{1, 0, 0, 0}, 0.01}}}, Random(1)).value();
  laser::GridMapper mapper({{-1.02, -2}, {31, 21}}, 0.05);
  for (std::size_t i = 0; i < tour.truth.size(); ++i) mapper.add(tour.truth[i], tour.sweeps[i].scan(181));
  const models::OccupancyGrid& built = mapper.grid();
  Moments walls_right;
  Moments floor_right;
  for (int y = 0; y < built.cells.height; ++y) {
    for (int x = 0; x < built.cells.width; ++x) {
      const Vec2 place = built.world_from_map * built.centre_of({x, y});
      if (built.cells.at(x, y) == models::Cell::kOccupied) walls_right.add(building.distance(place) < 0.06 ? 1 : 0);
      if (built.cells.at(x, y) == models::Cell::kFree)
        floor_right.add(building.grid().at(place) == models::Cell::kFree ? 1 : 0);
    }
  }
  EXPECT_GT(walls_right.mean(), 0.99);
  EXPECT_GT(floor_right.mean(), 0.98);
}

}  // namespace driftlab::testing
