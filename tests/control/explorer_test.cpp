#include <map>

#include "driftlab/control/exploration/explorer.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/models/vehicle/auv_dynamics.hpp"
#include "sim/sonar/tank.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

models::Planar any_planar(Random& random, double reach) {
  return models::Planar{{random.normal(), random.normal()}, random.normal()} * reach;
}

double size_of(const models::Planar& planar) {
  return planar.place.norm() + std::abs(planar.yaw);
}

TEST(HoverDynamics, InverseDynamicsUndoesForwardAndBothAreTheAuvs) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const models::PlanarMotion wanted{any_planar(random, 3), any_planar(random, 0.5), any_planar(random, 0.3)};
    EXPECT_LT(
        size_of(models::HoverDynamics::advanced(wanted, models::HoverDynamics::thrusts_for(wanted), 1e-7).acceleration -
                wanted.acceleration),
        1e-5);
  }
  // Coasting for a moment, before the propeller's drag and the roll of the six-degree model tell.
  models::AuvState full;
  full.velocity << 0.4, 0.2, 0, 0, 0, 0.3;
  full = models::AuvDynamics({.gravity_below = 0}, {}).advanced(full, {}, 0.02);
  const models::PlanarMotion flat = models::HoverDynamics::advanced({{}, {{0.4, 0.2}, 0.3}}, {}, 0.02);
  const Eigen::Vector3d velocity = full.world_from_body * Eigen::Vector3d(full.velocity.head<3>());
  EXPECT_LT(size_of(flat.velocity - models::Planar{{velocity.x(), velocity.y()}, full.velocity[5]}), 1e-4);
}

TEST(SplinePath, ItsRatesAreItsDerivativesAndAReplanIsSeamless) {
  Random random(2);
  control::SplinePath path;
  for (int i = 0; i < 8; ++i) path.points.push_back(any_planar(random, 1));
  for (const double time : {0.3, 1.0, 2.0, 4.6, 6.5}) {
    EXPECT_LT(size_of((path.at(time + 1e-6).at - path.at(time - 1e-6).at) * 5e5 - path.at(time).velocity), 1e-6);
    EXPECT_LT(
        size_of((path.at(time + 1e-6).velocity - path.at(time - 1e-6).velocity) * 5e5 - path.at(time).acceleration),
        1e-4);
  }
  control::SplinePath next = path.after(2);
  next.points.resize(control::SplinePath::kFixed);
  next.points.push_back(any_planar(random, 5));
  EXPECT_LT(size_of(next.at(0).acceleration - path.at(2).acceleration) + size_of(next.at(0).at - path.at(2).at), 1e-12);
  EXPECT_LT(size_of(path.at(path.duration()).velocity), 1e-12);
}

TEST(EchoMap, IsBayessRuleAndItsProbabilitiesComeTrue) {
  const models::EchoModel model{5, {0.3, 0.1}, {0.6, 0.2}};
  models::EchoMap map(sim::tank_grid({100, 100}, {}));
  const models::EchoMap::Gain gain = map.update(model, std::array{models::Echo{{3, 4}, 0.5}});
  const double object = std::exp(-0.125) / 0.2;
  const double p = object / (object + std::exp(-2) / 0.1);
  EXPECT_NEAR(gain.probability, p - 0.5, 1e-6);
  EXPECT_NEAR(gain.bits, 1 + p * std::log2(p) + (1 - p) * std::log2(1 - p), 1e-6);

  // Of cells that are occupied at even odds, those that it calls 70% to 90% likely are so that often.
  Random random(3);
  Moments said;
  Moments was;
  for (int i = 0; i < 20000; ++i) {
    const models::CellIndex cell{i % 500, 10 + i / 500};
    const models::EchoModel::Density& density = i % 2 == 0 ? model.object : model.water;
    for (int look = 0; look < 2; ++look)
      map.update(model, std::array{models::Echo{
                            cell, static_cast<float>(density.mean + density.deviation * random.normal())}});
    const double belief = models::EchoMap::probability(map.log_odds().at(cell.x, cell.y));
    if (belief < 0.7 || belief > 0.9) continue;
    said.add(belief);
    was.add(i % 2 == 0 ? 1 : 0);
  }
  EXPECT_NEAR(said.mean(), was.mean(), 0.04);
}

TEST(Sweep, FillsItsFanOnceAndLeavesShadows) {
  Random random(4);
  const Pose vehicle{{3, 5}};
  const std::size_t open = models::sweep({}, sim::tank_grid({20, 10}, {}), vehicle, random).size();
  EXPECT_NEAR(static_cast<double>(open), kPi / 4 * 25 / square(sim::kTankCell), 80);
  const models::OccupancyGrid walled = sim::tank_grid({20, 10}, {{{5, 0}, {5.2, 10}}});
  for (const models::Echo& echo : models::sweep({}, walled, vehicle, random))
    EXPECT_LT(walled.centre_of(echo.cell).x, 5.2);
}

TEST(StartBox, ExtendsTheWallsOfTheFirstSweepToTheStern) {
  const models::OccupancyGrid tank = sim::tank_grid({20, 10}, {});
  const Pose start{{1.95, 1.95}, Angle(-0.75 * kPi)};
  Random random(5);
  models::EchoMap map(tank);
  const models::StartBox box = map.assume_start_box({}, models::sweep({}, tank, start, random), start);
  EXPECT_NEAR(box.wall_x.value() + box.wall_y.value(), 0.1, 1e-9);
  EXPECT_NEAR(models::EchoMap::probability(map.log_odds().at(22, 0)), 0.75, 1e-6);
  EXPECT_EQ(map.log_odds().at(30, 0), 0);
  EXPECT_NEAR(box.behind(box.stern + Vec2{0.4, -1}), 0.4, 1e-9);
}

TEST(ExploreLab, EveryPlannerFinishesUnharmedWithinItsThrust) {
  const Finished run = run_lab({"explore", "random-tank", "2"});
  for (const std::string prefix : {"", "lawn_mower_", "frontier_"}) {
    EXPECT_EQ(run.number(prefix + "collisions"), 0);
    EXPECT_GT(run.number(prefix + "resolved_fraction"), 0.95);
  }
  EXPECT_EQ(run.results["stopped_because"], "nothing_left");
  for (const std::string& share : run.column("trajectory.csv", "thrust_share")) EXPECT_LT(std::stod(share), 1);

  // The exported map is the tank, and can be explored in its turn.
  const io::InputFiles files = files_of({{"map.yaml", run.files.at("map.yaml")}, {"map.pgm", run.files.at("map.pgm")}});
  const models::OccupancyGrid map = io::read_ros_map(testing::map_description(files[0]).value(), files);
  EXPECT_EQ(map.at(map.world_from_map.inverse() * Vec2{3, -0.05}), models::Cell::kOccupied);
  EXPECT_EQ(map.at(map.world_from_map.inverse() * Vec2{3, 2}), models::Cell::kFree);
  EXPECT_GT(run_lab({"explore", "", "", {{"time_limit", "20"}}, files}).number("information_gain_bits"), 1000);
}

TEST(ExploreLab, PlansOnlyFromItsOwnMap) {
  // An obstacle that is still out of range cannot change the path.
  const auto early = [](const char* obstacles) {
    return run_lab({"explore", "", "", {{"obstacles", obstacles}, {"time_limit", "12"}, {"rivals", "off"}}})
        .column("trajectory.csv", "theta");
  };
  EXPECT_EQ(early("none"), early("16,3,18,6"));
  EXPECT_NE(early("none"), early("4,1,5,4"));
}

TEST(ExploreLab, ExplainsAStartThatIsBlockedOrSealedOff) {
  EXPECT_THAT(refusal([] {
                run_lab({"explore", "", "", {{"obstacles", "1,1,3,3"}}});
              }),
              HasSubstr("inside an obstacle"));
  EXPECT_THAT(refusal([] { run_lab({"explore", "", "", {{"start", "0.5,5,0"}}}); }), HasSubstr("from a wall"));
  const Finished run = run_lab({"explore", "", "", {{"obstacles", "5,0,5.5,10"}, {"rivals", "off"}}});
  EXPECT_THAT(run.warnings, Contains(HasSubstr("sealed off")));
  EXPECT_EQ(run.results["stopped_because"], "nothing_left");
  EXPECT_GT(run.number("resolved_fraction"), 0.98);
}

TEST(ExploreLab, SaysSoIfItGivesUpEarly) {
  EXPECT_THAT(run_lab({"explore", "", "", {{"least_gain", "500"}, {"rivals", "off"}}}).warnings,
              Contains(HasSubstr("Lower least_gain")));
}

TEST(ExploreLab, ADriverCanCollideAndObstaclesCanBeEdited) {
  Experiment experiment(all_labs(), {"explore", "drive", "", {{"rivals", "off"}, {"obstacles", "8,4,10,6"}}}, true);
  experiment.lab().act({"steer", {0, 1}});
  run_until(experiment.lab(), 10);
  EXPECT_EQ(experiment.lab().results()["collisions"], 1);
  EXPECT_EQ(experiment.lab().act({"draw", {25, 3}, {18, 2}})[0].second, "8.0,4.0,10.0,6.0;18.0,2.0,20.0,3.0");
  EXPECT_EQ(experiment.lab().act({"obstacle-0", {12, 5}})[0].second, "11.0,4.0,13.0,6.0");
  EXPECT_EQ(experiment.lab().act({"obstacle-0", {12, -1}})[0].second, "none");
}

}  // namespace
}  // namespace driftlab::testing
