#include <numeric>

#include "driftlab/laser/beam_fit.hpp"
#include "driftlab/models/range/landmark_model.hpp"
#include "driftlab/models/range/scan_model.hpp"
#include "sim/laser/floor_plans.hpp"
#include "sim/laser/laser_tour.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

const models::BeamMixture kSonar{{0.6, 0.2, 0.08, 0.12}, 0.2, 0.7};

}  // namespace

TEST(BeamMixture, SamplerAndDensityAgreeAndIntegrateToOne) {
  constexpr double kMax = 5;
  constexpr int kSamples = 100000;
  Random random(1);
  // A wall in the middle, at the sensor, at the limit, and none.
  for (const double wall : {3.0, 0.1, 4.9, models::RangeMap::kNoWall}) {
    std::array<double, 26> excess{};
    excess[25] = kSonar.density({kMax, wall, kMax});
    for (int i = 0; i < 5000; ++i) excess.at(i / 200) += kSonar.density({(i + 0.5) / 1000, wall, kMax}) / 1000;
    EXPECT_NEAR(std::accumulate(excess.begin(), excess.end(), 0.0), 1, 1e-4) << wall;
    for (int i = 0; i < kSamples; ++i)
      excess.at(static_cast<int>(5 * kSonar.sample(wall, kMax, random))) -= 1.0 / kSamples;
    for (const double bin : excess) EXPECT_NEAR(bin, 0, 0.005) << wall;
  }
}

TEST(BeamMixture, EmRecoversItAndNeverLowersTheLikelihood) {
  Random random(2);
  std::vector<laser::WeightedMeasurement> measurements;
  for (int i = 0; i < 30000; ++i) {
    const double wall = random.uniform(1.5, 4);
    measurements.push_back({{kSonar.sample(wall, 5, random), wall, 5}});
  }
  laser::BeamFitStep step{{{0.25, 0.25, 0.25, 0.25}, 1, 0.1}, -HUGE_VAL};
  for (int round = 0; round < 50; ++round) {
    const double before = step.log_likelihood;
    step = laser::refit_mixture(step.mixture, measurements, 1e-3);
    EXPECT_GT(step.log_likelihood, before - 1e-5);
  }
  for (std::size_t cause = 0; cause < 4; ++cause)
    EXPECT_NEAR(step.mixture.weights.at(cause), kSonar.weights.at(cause), 0.012);
  EXPECT_NEAR(step.mixture.hit_deviation, 0.2, 0.005);
  EXPECT_NEAR(step.mixture.short_rate, 0.7, 0.08);
}

TEST(BeamMixture, AmclsWeightsGiveTheSameCurveAndStayBelowOne) {
  const models::BeamMixture field{{0.9, 0, 0, 0.1}, 0.03};
  const auto weights = models::amcl_weights(field);
  const auto amcl = [&](double distance) {
    return weights[0] * std::exp(-square(distance / 0.03) / 2) + weights[3] / 20;
  };
  for (const double distance : {0.03, 0.1, 1.0})
    EXPECT_NEAR(amcl(distance) / amcl(0), field.field_density(distance, 20) / field.field_density(0, 20), 1e-12);
  const auto steep = models::amcl_weights({{0.1, 0.8, 0.05, 0.05}, 0.5, 9});
  EXPECT_LE(steep[0] + 9 * steep[1] + steep[2] + steep[3], 1 + 1e-12);
}

TEST(LandmarkModel, SamplerAndDensityAgreeAndIntegrateToOne) {
  const models::LandmarkModel model{models::Noise(0.09), models::Noise(0.25), 0.2, 8};
  const Pose pose{{1, 1}, Angle(0.2)};
  const Vec2 behind{-3, 0.5};
  std::array<double, 64> excess{};
  const auto bin = [&](const models::LandmarkDetection& seen) -> double& {
    return excess.at(8 * static_cast<int>(seen.range) + static_cast<int>((seen.bearing + kPi) / kTwoPi * 8));
  };
  for (int r = 0; r < 320; ++r) {
    for (int b = 0; b < 160; ++b) {
      const models::LandmarkDetection seen{behind, (r + 0.5) / 40, (b + 0.5) * kTwoPi / 160 - kPi};
      bin(seen) += model.density(pose, seen) / 40 * kTwoPi / 160;
    }
  }
  EXPECT_NEAR(std::accumulate(excess.begin(), excess.end(), 0.0), 1, 1e-4);
  Random random(1);
  for (int i = 0; i < 100000; ++i) bin(model.sample(pose, behind, random)) -= 1e-5;
  for (const double left : excess) EXPECT_NEAR(left, 0, 0.005);
}

TEST(RangeMap, DistancesAndRaysMatchBruteForce) {
  Random random(4);
  models::OccupancyGrid grid{Raster<models::Cell>(61, 43, models::Cell::kFree), 0.1};
  std::vector<Vec2> walls;
  for (int i = 0; i < 40; ++i) {
    const models::CellIndex cell{static_cast<int>(random.index(61)), static_cast<int>(random.index(43))};
    grid.cells.at(cell.x, cell.y) = models::Cell::kOccupied;
    walls.push_back(grid.centre_of(cell));
  }
  const models::RangeMap map(grid);
  int hits = 0;
  for (int i = 0; i < 1500; ++i) {
    const Vec2 from = map.draw_free(random);
    ASSERT_EQ(grid.at(from), models::Cell::kFree);
    const Vec2 centre = grid.centre_of(grid.index_of(from));
    double nearest = HUGE_VAL;
    for (const Vec2 wall : walls) nearest = std::min(nearest, (wall - centre).norm());
    EXPECT_NEAR(map.distance(centre), nearest, 1e-5);

    const Vec2 direction = unit_vector(Angle(i % 10 == 0 ? i * kPi / 20 : random.uniform(-kPi, kPi)));
    double entry = 0;
    while (entry < 8 && grid.at(from + direction * entry) != models::Cell::kOccupied)
      entry += 2e-5 + (map.distance(from + direction * entry) > 0.25 ? 0.02 : 2e-4);
    const double cast = map.cast(from, direction, 8);
    // Fine steps can still miss the very corner of a cell.
    if (entry < 8 && std::abs(cast - entry - 0.12) < 0.085) ++hits;
    EXPECT_LE(std::min(cast, 8.0), entry + 0.21);
    // At most two cells past a corner of the one that it hit.
    EXPECT_TRUE(cast >= 8 || map.distance(from + direction * cast) < 0.28);
  }
  EXPECT_GT(hits, 300);
}

TEST(RangeMap, OnlyTheSkinOfASolidBlockIsAWall) {
  models::OccupancyGrid grid = sim::cluttered_room();
  grid.fill({{0, 0}, {10, 7}}, models::Cell::kFree);
  grid.fill({{4, 2}, {7, 5}}, models::Cell::kOccupied);
  const models::RangeMap map(grid);
  EXPECT_LT(map.distance({4.1, 3.5}), 1e-6);
  EXPECT_GT(map.distance({5.5, 3.5}), 1.2);
  EXPECT_NEAR(map.cast({1, 3.52}, {1, 0}, 9), 3, grid.resolution);
  EXPECT_EQ(map.cast({5.5, 3.5}, {1, 0}, 9), 0);
}

TEST(TraceLine, StepsFromNeighbourToNeighbourWithinHalfACellOfTheLine) {
  Random random(1);
  for (int i = 0; i < 300; ++i) {
    const models::CellIndex to{static_cast<int>(random.index(41)) - 20, static_cast<int>(random.index(41)) - 20};
    const int longer = std::max(std::abs(to.x), std::abs(to.y));
    int cells = 0;
    models::trace_line({}, to, [&](models::CellIndex cell) {
      EXPECT_LE(2 * std::abs(cell.x * to.y - cell.y * to.x), longer);
      return ++cells < 100;
    });
    EXPECT_EQ(cells, longer);
  }
}

TEST(ScanModel, EachKindPrefersTheTruePoseAndOnlyTheFieldSeesThroughWalls) {
  const models::RangeMap room(sim::cluttered_room());
  const Pose pose{{3, 3}, Angle(0.4)};
  const models::BeamMixture mixture{{0.94, 0.02, 0.02, 0.02}, 0.05, 0.5};
  Random random(1);
  const models::Scan scan = sim::SimulatedLaser{mixture}.sweep(room, pose, random).scan(90);
  for (const auto kind :
       {models::ScanModelKind::kField, models::ScanModelKind::kBeam, models::ScanModelKind::kCorrelation}) {
    const models::ScanModel model{&room, kind, mixture};
    for (const Pose off : {Pose{{0.15, 0}}, {{0, -0.15}}, {{}, Angle(0.05)}, {{40, 0}}})
      EXPECT_GT(model.log_likelihood(pose, scan), model.log_likelihood(pose * off, scan) + 5);
  }
  EXPECT_GT(models::scan_fit(room, pose, scan), 0.85);
  const models::Scan through{{}, 12, {{{1, 0}, 6.7}}};  // past the partition to the far wall
  const Pose west{{3, 4}};
  EXPECT_GT((models::ScanModel{&room, models::ScanModelKind::kField, mixture}.log_likelihood(west, through)), 0);
  EXPECT_LT((models::ScanModel{&room, models::ScanModelKind::kBeam, mixture}.log_likelihood(west, through)), -5);
  EXPECT_EQ(models::scan_fit(room, west, through), 0);
}

}  // namespace driftlab::testing
