#include "driftlab/laser/amcl/amcl_tuner.hpp"
#include "sim/laser/floor_plans.hpp"
#include "sim/laser/laser_tour.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using laser::AmclParameters;

laser::AmclLog log_of(const models::RangeMap& map, const sim::LaserTour& tour) {
  laser::AmclLog log{&map.grid(), &tour.sweeps};
  for (const models::LaserSweep& sweep : tour.sweeps) log.odometry.push_back(sweep.odometry);
  log.path.assign(tour.truth.begin(), tour.truth.end());
  return log;
}

}  // namespace

TEST(Amcl, UpdatesByEachAxisAloneAndStepsThroughBeamsByItsModel) {
  AmclParameters p;
  EXPECT_FALSE(p.due({}, {{0.24, 0.24}, Angle(0.19)}));
  EXPECT_TRUE(p.due({}, {{0, -0.26}}));
  EXPECT_TRUE(p.due({}, {{}, Angle(-0.21)}));
  EXPECT_EQ(p.beam_stride(181), 3);
  p.laser_model = AmclParameters::LaserModel::kLikelihoodFieldProb;
  EXPECT_EQ(p.beam_stride(181), 4);
  EXPECT_EQ(p.beam_stride(20), 1);
}

TEST(Amcl, KeepsParticlesByFoxsBoundWithinItsLimits) {
  const AmclParameters p;
  EXPECT_EQ(p.particles_for(1), 2000);
  EXPECT_EQ(p.particles_for(5), 501);
  // The chi-square of 100 degrees of freedom is 114.0 at 0.99 deviations.
  EXPECT_NEAR(static_cast<double>(p.particles_for(101)), 114.0 / 0.1, 3);
  EXPECT_EQ(p.particles_for(1000), 2000);
}

TEST(Amcl, ReversingIsAsNoisyAsDrivingForwards) {
  const AmclParameters p{.alphas = {0.1, 0.04, 0.09, 0.3, 0}};
  for (const double way : {1.0, -1.0}) {
    const models::WheelStep step = p.step({}, {{way, 0}});
    EXPECT_NEAR(step.deviation.first_turn, 0.2, 1e-9);
    EXPECT_NEAR(step.deviation.distance, 0.3, 1e-9);
  }
}

TEST(Amcl, WeighsByASumOfCubesOrByAProduct) {
  models::OccupancyGrid grid{.resolution = 0.1};
  grid.cells = Raster<models::Cell>(60, 60);
  for (int y = 0; y < 60; ++y) {
    for (int x = 0; x < 60; ++x) grid.cells.at(x, y) = x == 40 ? models::Cell::kOccupied : models::Cell::kFree;
  }
  const laser::AmclMap map(grid);
  models::LaserSweep sweep;
  sweep.angle_step = 1e-4;
  sweep.max_range = 10;
  sweep.ranges = {2, 1.7F, 10};
  bayes::ParticleCloud cloud;
  cloud.reset(1);
  cloud.set_pose(0, {{2, 3}});
  const auto weight = [&](AmclParameters::LaserModel model) {
    return laser::Amcl(map, {.laser_model = model}, {}, Random(1)).weights(cloud, sweep)[0];
  };
  const double on_wall = 0.55;
  const double short_of_it = 0.5 * std::exp(-0.09 / 0.08) + 0.05;
  EXPECT_NEAR(weight(AmclParameters::LaserModel::kLikelihoodField), 1 + std::pow(on_wall, 3) + std::pow(short_of_it, 3),
              1e-3);
  EXPECT_NEAR(weight(AmclParameters::LaserModel::kLikelihoodFieldProb), on_wall * short_of_it, 1e-3);
}

TEST(AmclTuner, BeatsTheDefaultsOnAnotherDriveOfTheSameRobot) {
  const models::RangeMap map(sim::office_building());
  const sim::LaserTourOptions robot{400, {0.02, 0.01, 0.03, 0.015}, {{{0.9, 0.04, 0.03, 0.03}, 0.03, 0.5}}};
  const sim::LaserTour tour = sim::LaserTour::drive(map, robot, Random(1)).value();
  laser::AmclTuner tuner(log_of(map, tour), {}, Random(1));
  while (!tuner.finished()) tuner.step();
  ASSERT_TRUE(tuner.has_result());
  EXPECT_NEAR(tuner.fitted_alphas()[2].value(), 0.03, 0.012);

  const sim::LaserTour other = sim::LaserTour::drive(map, robot, Random(2)).value();
  const laser::AmclLog log = log_of(map, other);
  const laser::AmclMap field(map.grid());
  const auto rmse = [&](const AmclParameters& parameters) {
    laser::AmclTrial trial(log, field, parameters, {{0, other.sweeps.size()}}, Random(3));
    while (!trial.finished()) trial.step();
    return trial.rmse();
  };
  EXPECT_LT(rmse(tuner.chosen().parameters()), std::min(0.08, rmse({}) / 2));
}

}  // namespace driftlab::testing
