// Finds a robot in a map and follows it, by Monte Carlo localisation. It prints t,x,y,theta while it is tracking.
// Usage: localise_with_laser LOG MAP.yaml

#include <cstdio>
#include <driftlab/io/disk/open_paths.hpp>
#include <driftlab/io/logs/laser_files.hpp>
#include <driftlab/io/ros/ros_map.hpp>
#include <driftlab/laser/scan_localiser.hpp>
#include <utility>

using namespace driftlab;

int main(int argc, char** argv) try {
  const io::InputFiles files = io::open_paths({argv + 1, argv + argc});
  const io::LaserFiles log = io::read_laser_files(files);
  if (!log.map || log.sweeps.empty()) throw InputError("arguments", "a log and a map are needed", "Name both");
  const models::RangeMap map(io::read_ros_map(*log.map, files));

  const laser::LaserModel model{.alphas = {0.05, 0.05, 0.05, 0.05},
                                .slip_from_turn = 0.01,
                                .mixture = {.weights = {0.9, 0, 0, 0.1}, .hit_deviation = 0.1}};
  const laser::ScanSearch search(map);
  laser::ScanLocaliser localiser(map, search, {});
  Random random(1);

  std::puts("t,x,y,theta");
  Pose odometry = log.sweeps[0].odometry;
  for (const models::LaserSweep& sweep : log.sweeps) {
    const auto motion = models::OdometryMotion::between(std::exchange(odometry, sweep.odometry), sweep.odometry);
    const laser::ScanReport report = localiser.step(motion, sweep.scan(60, log.robot_from_laser), model, random);
    if (report.state != laser::ScanReport::State::kTracking) continue;
    const Pose pose = map.grid().world_from_map * localiser.filter().estimate();
    std::printf("%.6f,%.4f,%.4f,%.4f\n", sweep.time, pose.position.x, pose.position.y, pose.heading.radians());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
