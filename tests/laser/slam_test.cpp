#include "driftlab/laser/calibration/calibrating_slam.hpp"
#include "driftlab/laser/calibration/self_hits.hpp"
#include "driftlab/laser/slam/correlative_matcher.hpp"
#include "sim/laser/floor_plans.hpp"
#include "sim/laser/laser_drive.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using Fit = laser::CalibrationFit;

const sim::SimulatedLaser kCleanLaser{{{1, 0, 0, 0}, 0.01}};

const models::RangeMap& sample_office() {
  static const models::RangeMap kMap(sim::office_building());
  return kMap;
}

/// 60 m long and 2 m wide, with nothing in it.
models::RangeMap bare_corridor() {
  models::OccupancyGrid grid{.resolution = 0.05};
  grid.cells = Raster<models::Cell>(1200, 42);
  for (int y = 0; y < 42; ++y) {
    for (int x = 0; x < 1200; ++x) grid.cells.at(x, y) = y % 41 == 0 ? models::Cell::kOccupied : models::Cell::kFree;
  }
  return models::RangeMap(grid);
}

Fit calibrated(const sim::LaserDrive& drive) {
  laser::CalibratingSlam slam(drive.sweeps, drive.odometry, {});
  while (slam.stage() != laser::CalibratingSlam::Stage::kDone) slam.step();
  return slam.fit();
}

Trajectory driven(const std::vector<Pose>& steps) {
  Trajectory path{{0, {}}};
  for (const Pose& step : steps) {
    for (int i = 0; i < 100; ++i) path.push_back({path.back().time + 0.1, path.back().pose * step});
  }
  return path;
}

}  // namespace

TEST(ScanMatching, FindsTheMotionFromAGuessThatIsFarOff) {
  const models::RangeMap room(sim::cluttered_room());
  Random random(1);
  const Pose from{{3, 3}, Angle(0.2)};
  const laser::SurfaceMap map(laser::surfels_of(kCleanLaser.sweep(room, from, random)));
  for (int trial = 0; trial < 10; ++trial) {
    const Pose step{{random.uniform(0, 0.4), random.uniform(-0.3, 0.3)}, Angle(random.uniform(-0.35, 0.35))};
    const laser::Surfels scan = laser::surfels_of(kCleanLaser.sweep(room, from * step, random));
    const Pose error = step.inverse() * laser::match_widely(map, scan, {{}, 0.15, 0.15}).pose;
    EXPECT_LT(error.position.norm(), 0.03) << trial;
    EXPECT_LT(std::abs(error.heading.radians()), 0.01) << trial;
  }
}

TEST(ScanMatching, LeavesTheWayAlongABareCorridorToTheOdometry) {
  const models::RangeMap corridor = bare_corridor();
  Random random(1);
  const sim::SimulatedLaser noisy{{{1, 0, 0, 0}, 0.03}, 6};
  laser::GraphSlam slam;
  for (std::size_t scan = 0; scan <= 100; ++scan) {
    const double x = 0.3 * static_cast<double>(scan);
    // The wheels see a bend that is not there.
    const Pose odometry{Vec2{std::sin(x / 50), 1 - std::cos(x / 50)} * 50, Angle(x / 50)};
    slam.add(scan, laser::surfels_of(noisy.sweep(corridor, {{10 + x, 1}}, random)), odometry);
  }
  EXPECT_NEAR(slam.graph().poses.back().position.x, 30, 0.3);
  EXPECT_NEAR(slam.graph().poses.back().position.y, 0, 0.3);
}

TEST(PoseGraph, SharesALoopsGapByInformationAndIgnoresAFalseLoop) {
  bayes::PoseGraph graph{{{}, {{1, 0}}, {{2, 0}}},
                         {{0, 1, {{1, 0}}, Eigen::Matrix3d::Identity()},
                          {1, 2, {{1, 0}}, 2 * Eigen::Matrix3d::Identity()},
                          {0, 2, {{2.5, 0}}, Eigen::Matrix3d::Identity()}}};
  graph.optimise(10);
  // The variances are 1, 0.5 and 1.
  EXPECT_NEAR(graph.poses[1].position.x, 1.2, 1e-6);
  EXPECT_NEAR(graph.poses[2].position.x, 2.3, 1e-6);
  for (bayes::PoseGraph::Edge& edge : graph.edges) edge.information *= 1e4;
  graph.edges.push_back({0, 2, {{-3, 4}, Angle(2)}, 1e4 * Eigen::Matrix3d::Identity(), /*loop=*/true});
  graph.optimise(10);
  EXPECT_NEAR(graph.poses[2].position.x, 2.3, 0.01);
}

TEST(PoseGraph, EndsWhereNoSmallMoveLowersTheCost) {
  Random random(1);
  bayes::PoseGraph graph{{{}}};
  for (std::size_t i = 0; i < 12; ++i) {
    const Pose step{{1 + 0.05 * random.normal(), 0.05 * random.normal()}, Angle(kTwoPi / 12 + 0.05 * random.normal())};
    graph.edges.push_back({i, (i + 1) % 12, step, Eigen::Vector3d(100, 400, 900).asDiagonal()});
    if (i < 11) graph.poses.push_back(graph.poses.back() * step);
  }
  graph.optimise(50);
  for (int trial = 0; trial < 200; ++trial) {
    bayes::PoseGraph moved = graph;
    Pose& pose = moved.poses[1 + trial % 11];
    pose = pose * Pose{Vec2{random.normal(), random.normal()} * 1e-3, Angle(1e-3 * random.normal())};
    EXPECT_GT(moved.cost(), graph.cost());
  }
}

TEST(RobotCalibration, RecoversAnyMountAndDelayWithNothingStated) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Random random(seed);
    const sim::LaserDriveOptions robot{
        .scans = 900,
        .laser = kCleanLaser,
        .alphas = {0.002, 0.001, 0.002, 0.0005},
        .robot_from_laser = {{random.uniform(-0.2, 0.2), random.uniform(-0.15, 0.15)},
                             Angle(random.uniform(-kPi, kPi))},
        .upside_down = seed % 2 == 0,
        .delay = random.uniform(-0.5, 0.5),
        .bias = {random.uniform(0.9, 1.1), random.uniform(0.9, 1.1), random.uniform(-0.05, 0.05)}};
    const laser::RobotCalibration found =
        calibrated(sim::LaserDrive::record(sample_office(), robot, random).value()).calibration;
    SCOPED_TRACE(seed);
    EXPECT_EQ(found.upside_down, robot.upside_down);
    EXPECT_LT((found.robot_from_laser.position - robot.robot_from_laser.position).norm(), 0.01);
    EXPECT_NEAR(found.robot_from_laser.heading - robot.robot_from_laser.heading, 0, 0.5 * kDegree);
    EXPECT_NEAR(found.delay, robot.delay, 0.01);
    EXPECT_NEAR(found.distance_scale, robot.bias.distance_scale, 0.015);
    EXPECT_NEAR(found.turn_scale, robot.bias.turn_scale, 0.015);
    EXPECT_NEAR(found.veer, robot.bias.veer, 0.015);
  }
}

TEST(RobotCalibration, AStraightSteadyDriveCannotShowTheMountsPlaceOrTheDelay) {
  std::vector<Pose> waypoints(30);
  for (std::size_t i = 0; i < waypoints.size(); ++i) waypoints[i] = {{2 + 0.15 * static_cast<double>(i), 3}};
  const Fit fit = calibrated(sim::LaserDrive::along(models::RangeMap(sim::cluttered_room()), waypoints,
                                                    {.scans = 100,
                                                     .laser = kCleanLaser,
                                                     .alphas = {0.002, 0.001, 0.002, 0.0005},
                                                     .robot_from_laser = {{0.1, 0}, Angle(0.3)},
                                                     .delay = -0.6},
                                                    Random(1)));
  for (const Fit::Term term : {Fit::kMountX, Fit::kMountY, Fit::kDelay, Fit::kTurnScale})
    EXPECT_FALSE(fit.intervals.at(term)) << term;
  EXPECT_NEAR(fit.intervals[Fit::kMountYaw].value().value, 0.3, 0.02);
}

TEST(RobotCalibration, OdometryOfAnotherDriveGivesNoCalibration) {
  const sim::LaserDriveOptions robot{.scans = 400, .laser = kCleanLaser, .alphas = {0.002, 0.001, 0.002, 0.0005}};
  sim::LaserDrive drive = sim::LaserDrive::record(sample_office(), robot, Random(1)).value();
  drive.odometry = sim::LaserDrive::record(sample_office(), robot, Random(2)).value().odometry;
  EXPECT_FALSE(calibrated(drive).consistent());
}

TEST(RobotCalibration, TellsTheKindsOfDrive) {
  const Pose ahead{{0.05, 0}};
  const Pose bend{{0.05, 0.00125}, Angle(0.05)};
  const Pose spin{{}, Angle(0.05)};
  EXPECT_EQ(laser::drive_kind(driven({ahead})), laser::DriveKind::kUnknown);
  EXPECT_EQ(laser::drive_kind(driven({ahead, bend})), laser::DriveKind::kAckermann);
  EXPECT_EQ(laser::drive_kind(driven({ahead, bend, spin})), laser::DriveKind::kDifferential);
  EXPECT_EQ(laser::drive_kind(driven({ahead, spin, {{0, 0.02}}})), laser::DriveKind::kOmnidirectional);
}

TEST(RobotCalibration, BeamsThatEndOnTheRobotAreTakenOutAndNoOthers) {
  std::vector<models::LaserSweep> sweeps =
      sim::LaserDrive::record(sample_office(), {.scans = 400, .laser = kCleanLaser}, Random(1)).value().sweeps;
  EXPECT_EQ(laser::remove_self_hits(sweeps).beams, 0);
  for (models::LaserSweep& sweep : sweeps) sweep.ranges[10] = sweep.ranges[11] = 0.22F;
  EXPECT_EQ(laser::remove_self_hits(sweeps).beams, 2);
  EXPECT_EQ(sweeps[50].ranges[10], 0);
  EXPECT_GT(sweeps[50].ranges[12], 0);
}

}  // namespace driftlab::testing
