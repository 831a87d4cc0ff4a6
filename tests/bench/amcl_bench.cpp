// amcl_bench LOG MAP.yaml MAP.pgm REFERENCE [KEY=VALUE]...: the RMSE of the model of AMCL, for each of five seeds.

#include <fmt/core.h>

#include "driftlab/io/disk/open_paths.hpp"
#include "driftlab/io/logs/laser_files.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/laser/amcl/amcl_trial.hpp"

namespace driftlab {
namespace {

using laser::AmclParameters;

/// From arguments like alpha1=0.2.
AmclParameters parameters_of(const std::vector<std::string>& settings) {
  AmclParameters p;
  for (const std::string& setting : settings) {
    const std::string key = setting.substr(0, setting.find('='));
    const std::string value = setting.substr(key.size() + 1);
    if (value == "likelihood_field_prob") p.laser_model = AmclParameters::LaserModel::kLikelihoodFieldProb;
    if (key.starts_with("alpha")) p.alphas.at(key.back() - '1') = std::stod(value);
    for (const auto& [name, real] : {std::pair{"update_min_d", &p.update_min_d},
                                     {"update_min_a", &p.update_min_a},
                                     {"sigma_hit", &p.sigma_hit},
                                     {"z_hit", &p.z_hit},
                                     {"z_rand", &p.z_rand}}) {
      if (key == name) *real = std::stod(value);
    }
    for (const auto& [name, count] : {std::pair{"max_beams", &p.max_beams},
                                      {"min_particles", &p.min_particles},
                                      {"max_particles", &p.max_particles}}) {
      if (key == name) *count = std::stoul(value);
    }
  }
  return p;
}

void run(const std::vector<std::string>& arguments) {
  const io::InputFiles inputs = io::open_paths({arguments.begin(), arguments.begin() + 4});
  const io::LaserFiles files = io::read_laser_files(inputs);
  const models::OccupancyGrid grid = io::read_ros_map(files.map.value(), inputs);
  laser::AmclLog log{&grid, &files.sweeps, files.robot_from_laser};
  for (std::size_t scan = 0; scan < files.sweeps.size(); ++scan) {
    log.odometry.push_back(files.sweeps[scan].odometry);
    log.path.emplace_back(grid.world_from_map.inverse() * files.reference[scan].value());
  }
  const laser::AmclMap map(grid);
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    laser::AmclTrial trial(log, map, parameters_of({arguments.begin() + 4, arguments.end()}), {{0, log.path.size()}},
                           Random(seed));
    while (!trial.finished()) trial.step();
    fmt::print("{:.4f}\n", trial.rmse());
  }
}

}  // namespace
}  // namespace driftlab

int main(int count, char** arguments) try {
  driftlab::run({arguments + 1, arguments + count});
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
