// Learns a robot's motion and sensor model from its log, by EM and with no ground truth.
// Usage: learn_from_log FILE|FOLDER...   (a Plaza or MRCLAM run, or a Driftlab log)

#include <cstdio>
#include <driftlab/io/disk/open_paths.hpp>
#include <driftlab/io/logs/stepped_log.hpp>
#include <driftlab/landmarks/batch_learner.hpp>
#include <exception>

using namespace driftlab;

int main(int argc, char** argv) try {
  const io::SteppedLog log = io::cut_into_steps(io::read_robot_log(io::open_paths({argv + 1, argv + argc})), 1.0);
  for (const std::string& warning : log.warnings) std::fprintf(stderr, "%s\n", warning.c_str());

  // With no start, the filter searches the map for the robot.
  landmarks::LearnerOptions options;
  options.localiser.stretch = true;
  options.localiser.landmarks = log.landmarks.size();
  for (const Vec2 landmark : log.landmarks) options.localiser.map.include(landmark);

  // A rough first guess. Variances are coefficients of speed², turn rate² and 1.
  models::RobotModel& guess = options.maximisation.guess;
  guess.motion.forward_noise = guess.motion.turn_noise = {0.01, 0.01, 0.001};
  guess.motion.slip_noise = {0.001, 0.001, 0.001};
  guess.sensor = {.range_noise = {1, 0, 0}, .bearing_noise = {0.0025, 0, 0}, .outlier_rate = 0.02};

  landmarks::BatchLearner learner(options, /*most_iterations=*/15, log.odometry, log.steps, Random(1));
  while (learner.state() == bayes::EmState::kRunning) learner.advance();

  const auto& [motion, sensor] = learner.model();
  std::printf("speed_scale %.4f\nturn_scale %.4f\nrange_scale %.4f\nrange_deviation %.4f\n", motion.speed_scale,
              motion.turn_scale, sensor.range_scale, std::sqrt(sensor.range_noise[0]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
