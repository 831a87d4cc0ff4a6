#include "labs/adaptive/simulation.hpp"

#include <numeric>

#include "labs/adaptive/options.hpp"

namespace driftlab::adaptive_lab {
namespace {

enum SimulationStream : std::uint64_t { kPlacement = 100, kNoise, kTour };

void place_landmarks(const Parameters& parameters, Recording& recording) {
  recording.landmarks = parse_landmarks(parameters.text("landmarks"));
  recording.landmark_ids.resize(recording.landmarks.size());
  std::iota(recording.landmark_ids.begin(), recording.landmark_ids.end(), 1);
}

void mark(Recording& recording, std::size_t step, const std::string& label) {
  const auto time = static_cast<float>(static_cast<double>(step) * sim::LandmarkWorld::kStepDuration);
  // A slider that is being dragged makes one mark, not a row of them.
  const bool repeated =
      !recording.events.empty() && recording.events.back().label == label && time - recording.events.back().time < 30;
  if (!repeated && time <= recording.duration) recording.events.push_back({time, label});
}

}  // namespace

Simulation::Simulation(const Parameters& parameters, std::uint32_t seed)
    : parameters_(parameters),
      random_(seed, kPlacement),
      world_(parse_start(parameters.text("start")).value_or(random_pose()), Random(seed, kNoise)),
      driver_(kArena.grown(-40), Random(seed, kTour)) {}

Pose Simulation::random_pose() {
  const Box middle = kArena.grown(-100);
  return {{random_.uniform(middle.low.x, middle.high.x), random_.uniform(middle.low.y, middle.high.y)},
          Angle(random_.uniform(-kPi, kPi))};
}

Recording Simulation::begin() const {
  Recording recording;
  recording.duration = parameters_.number("steps") * sim::LandmarkWorld::kStepDuration;
  recording.truth.push_back({0, world_.pose()});
  place_landmarks(parameters_, recording);
  if (parameters_.number("jump_variance") > 0) mark(recording, parameters_.count("jump_step"), "motion noise jumps");
  if (parameters_.number("sensor_jump_noise") > 0) {
    mark(recording, parameters_.count("sensor_jump_step"), "sensor noise jumps");
  }
  return recording;
}

sim::TourDriver::Command Simulation::command() {
  const double speed = parameters_.number("speed");
  if (!touring()) return {speed, parameters_.number("turn_rate")};
  if (steering_ != Vec2{}) hands_off_ = 30;
  if (hands_off_ == 0) return driver_.drive(world_.pose(), speed);
  --hands_off_;
  return {1.5 * std::abs(speed) * steering_.y, -0.3 * steering_.x};
}

void Simulation::extend(Recording& recording) {
  const std::size_t number = recording.steps.size() + 1;
  if (number == parameters_.count("kidnap_step")) kidnap(random_pose(), recording);
  const auto [speed, turn_rate] = command();
  const models::RobotModel& truth = recording.true_models.emplace_back(true_model(parameters_, number));
  const models::Step& step = recording.steps.emplace_back(
      world_.step(speed, turn_rate, truth, sensor_kind(parameters_), recording.landmarks, recording.odometry));
  recording.truth.push_back({step.to, world_.pose()});
}

void Simulation::retune(const Parameters& parameters, Recording& recording) {
  for (const Parameter* changed : parameters.differences(parameters_)) {
    mark(recording, recording.steps.size() + 1, changed->name.key + " changed");
  }
  parameters_ = parameters;
  place_landmarks(parameters_, recording);
}

void Simulation::kidnap(const Pose& pose, Recording& recording) {
  world_.kidnap(pose);
  mark(recording, recording.steps.size() + 1, "kidnapped");
}

void Simulation::act(const Action& action, Recording& recording) {
  if (action.id == "kidnap") kidnap(random_pose(), recording);
  if (action.id == "robot") kidnap({action.position, world_.pose().heading}, recording);
  if (action.id == "steer") steering_ = action.position;
  if (action.id == "goal") {
    driver_.set_goal(action.position);
    hands_off_ = 0;
  }
}

}  // namespace driftlab::adaptive_lab
