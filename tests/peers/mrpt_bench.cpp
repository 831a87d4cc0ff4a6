// Times MRPT's Monte Carlo localisation on the work of bench/laser_bench.cpp, with its likelihood cache on.

#include <mrpt/maps/COccupancyGridMap2D.h>
#include <mrpt/obs/CActionCollection.h>
#include <mrpt/obs/CActionRobotMovement2D.h>
#include <mrpt/obs/CObservation2DRangeScan.h>
#include <mrpt/obs/CSensoryFrame.h>
#include <mrpt/slam/CMonteCarloLocalization2D.h>

#include "bench/laser_workload.hpp"

namespace driftlab::testing {
namespace {

using mrpt::maps::COccupancyGridMap2D;
using mrpt::obs::CActionRobotMovement2D;

COccupancyGridMap2D::Ptr map_of(const models::OccupancyGrid& grid) {
  auto map = COccupancyGridMap2D::Create(0, grid.size().x, 0, grid.size().y, grid.resolution);
  for (int y = 0; y < grid.cells.height; ++y) {
    for (int x = 0; x < grid.cells.width; ++x)
      map->setCell(x, y, grid.cells.at(x, y) == models::Cell::kOccupied ? 0 : 1);
  }
  auto& options = map->likelihoodOptions;
  options.likelihoodMethod = COccupancyGridMap2D::lmLikelihoodField_Thrun;
  options.LF_stdHit = LaserWorkload::kSigma;
  options.LF_maxCorrsDistance = 6 * LaserWorkload::kSigma;
  options.LF_decimation = 1;
  options.enableLikelihoodCache = true;
  return map;
}

mrpt::obs::CSensoryFrame frame_of(const models::LaserSweep& sweep) {
  auto scan = mrpt::obs::CObservation2DRangeScan::Create();
  scan->aperture = kPi;
  scan->maxRange = static_cast<float>(sweep.max_range);
  scan->loadFromVectors(sweep.ranges.size(), sweep.ranges.data(), std::vector<char>(sweep.ranges.size(), 1).data());
  mrpt::obs::CSensoryFrame frame;
  frame.insert(scan);
  return frame;
}

/// MRPT's Gaussian model, its default and the quicker of its two.
mrpt::obs::CActionCollection action_of(const Pose& step) {
  CActionRobotMovement2D::TMotionModelOptions options;
  options.modelSelection = CActionRobotMovement2D::mmGaussian;
  options.gaussianModel.minStdXY = 0.08;
  options.gaussianModel.minStdPHI = 0.08;
  CActionRobotMovement2D movement;
  movement.computeFromOdometry({step.position.x, step.position.y, step.heading.radians()}, options);
  mrpt::obs::CActionCollection actions;
  actions.insert(movement);
  return actions;
}

void time_mrpt() {
  const LaserWorkload work;
  mrpt::slam::CMonteCarloLocalization2D cloud(LaserWorkload::kParticles);
  cloud.options.metricMap = map_of(work.map.grid());
  mrpt::bayes::CParticleFilter filter;
  filter.m_options.PF_algorithm = mrpt::bayes::CParticleFilter::pfStandardProposal;
  filter.m_options.resamplingMethod = mrpt::bayes::CParticleFilter::prSystematic;
  const Pose& start = work.tour.truth[0];
  const auto begin = [&] {
    cloud.resetDeterministic({start.position.x, start.position.y, start.heading.radians()}, LaserWorkload::kParticles);
  };
  work.time("mrpt", begin, [&](std::size_t scan) {
    const auto& sweeps = work.tour.sweeps;
    const auto actions = action_of(sweeps[scan - 1].odometry.inverse() * sweeps[scan].odometry);
    const auto frame = frame_of(sweeps[scan]);
    filter.executeOn(cloud, &actions, &frame);
    const auto mean = cloud.getMeanVal();
    return Vec2{mean.x(), mean.y()};
  });
}

}  // namespace
}  // namespace driftlab::testing

int main() {  // NOLINT(bugprone-exception-escape): a failure should end it
  driftlab::testing::time_mrpt();
}
