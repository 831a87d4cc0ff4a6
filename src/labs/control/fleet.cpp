#include "labs/control/fleet.hpp"

#include "driftlab/control/paths/shortest_paths.hpp"
#include "driftlab/models/motion/velocity_model.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::control_lab {
namespace {

constexpr double kFastestTurn = 6;
constexpr double kSettlingTime = 5;
/// Slow gains get this many of theirs instead.
constexpr double kTimeConstants = 6;
constexpr double kLongestRun = 120;
constexpr std::size_t kParticles = 300;
constexpr std::size_t kTicksBetweenObservations = 5;

std::array<control::CarPath, 3> plan(const Parameters& p) {
  const Pose start = pose_of(p, "start");
  const Pose goal = pose_of(p, "goal");
  const double radius = p.number("radius");
  return {control::dubins_path(start, goal, radius), control::reeds_shepp_path(start, goal, radius),
          control::clothoid_path(start, goal, radius, std::min(p.number("ramp"), 3 * radius))};
}

}  // namespace

Pose Fleet::Wheels::move(const Pose& pose, const control::Velocity& command) {
  // Over a second, slip adds up to half as much as a fault does.
  std::array<double, 3> errors{};
  for (std::size_t i = 0; i < 3; ++i) errors.at(i) = noise * (faults.at(i) + random.normal() / (2 * std::sqrt(kTick)));
  return models::along_arc(pose, kTick * command.speed * (1 + errors[0]),
                           kTick * (command.turn_rate * (1 + errors[1]) + command.speed * errors[2] / 2));
}

Fleet::Fleet(const Parameters& p, std::uint32_t seed)
    : task_(choice_of<Task>(p, "task")),
      feedback_(choice_of<Feedback>(p, "feedback")),
      start_(pose_of(p, "start")),
      goal_(pose_of(p, "goal")),
      speed_(p.number("speed")),
      gains_{p.number("k_rho"), p.number("k_alpha"), p.number("k_beta")},
      paths_(plan(p)),
      chosen_path_(choice_index(p, "path")),
      landmarks_{goal_.position + Vec2{-3, 2}, goal_.position + Vec2{1.5, 1.5}, goal_.position + Vec2{0.5, -2.5}} {
  // The filter takes the faults for noise, and so has to assume several times as much.
  const double variance = 4 * square(p.number("noise"));
  assumed_motion_ = {{variance, 0, 1e-5}, {variance / 4, variance, 1e-5}, {variance / 10, 0, 1e-5}};
  sensor_ = {{square(p.number("sensor_noise"))}, {square(p.number("sensor_noise"))}};

  const Vec2 spoke = start_.position - goal_.position;
  double length = task_ == Task::kPaths ? std::max(paths_[0].length(), paths_[2].length()) : 1.5 * spoke.norm();
  if (task_ == Task::kRace) length = std::max(length, paths_.at(chosen_path_).length());
  const double settling = std::max(kSettlingTime, gains_.stable() ? -kTimeConstants / gains_.slowest_rate() : 0);
  const double duration = std::ceil(length / speed_ + (task_ == Task::kPaths ? 0.01 : settling));
  cut_short_ = task_ != Task::kPaths && duration > kLongestRun;
  last_tick_ =
      static_cast<std::size_t>(std::lround(std::min(duration, task_ == Task::kPaths ? 1e4 : kLongestRun) / kTick));

  const std::size_t robots = task_ == Task::kPaths ? 0 : p.count("robots");
  for (std::size_t i = 0; i < robots; ++i) {
    Random random(seed, 2 * i);
    const Wheels wheels{{random.normal(), random.normal(), random.normal()}, p.number("noise"), random};
    const Angle round(task_ == Task::kRing ? kTwoPi * static_cast<double>(i) / static_cast<double>(robots) : 0);
    const Pose from{goal_.position + rotated(spoke, round), start_.heading};
    pilots_.push_back({control::PoseController({gains_, {speed_, kFastestTurn}, p.number("tolerance")}, goal_),
                       wheels,
                       from,
                       {},
                       Random(seed, 2 * i + 1)});
    if (feedback_ == Feedback::kFilter) pilots_.back().filter.emplace(kParticles, [&] { return from; });
    closed_loop_.push_back({{from}});
    if (task_ != Task::kRace) continue;
    blind_wheels_.push_back(wheels);
    open_loop_.push_back({{from}});
  }
}

void Fleet::steer(Pilot& pilot, Drive& drive) const {
  const control::Velocity command = pilot.controller.command(pilot.belief);
  const Pose pose = pilot.wheels.move(drive.poses.back(), command);
  drive.commands.push_back(command);
  drive.errors.push_back(pilot.controller.error());
  drive.poses.push_back(pose);
  if (!pilot.filter) {
    pilot.belief = feedback_ == Feedback::kTruth
                       ? pose
                       : models::along_arc(pilot.belief, kTick * command.speed, kTick * command.turn_rate);
    return;
  }
  std::vector<models::ObservationModel> observations;
  for (std::size_t i = 0; i < landmarks_.size() && ticks_ % kTicksBetweenObservations == 0; ++i)
    observations.emplace_back(sensor_, models::sample_observation(sensor_, models::SensorKind::kRangeBearing, pose, 0,
                                                                  landmarks_[i], pilot.random));
  const models::MotionModel motion(assumed_motion_,
                                   models::Control::from_velocity(command.speed, command.turn_rate, kTick));
  pilot.belief = pilot.filter->step(motion, observations, pilot.random).mean;
}

void Fleet::step() {
  for (std::size_t i = 0; i < pilots_.size(); ++i) steer(pilots_[i], closed_loop_[i]);
  if (!open_loop_.empty()) {
    const control::CarPath& path = paths_.at(chosen_path_);
    const double travelled = speed_ * kTick * static_cast<double>(ticks_);
    const Pose ahead = path.at(travelled).pose.inverse() * path.at(travelled + speed_ * kTick).pose;
    const double turn = ahead.heading.radians();
    const control::Velocity command{
        ahead.position.dot(unit_vector(Angle(turn / 2))) / models::chord_ratio(turn) / kTick, turn / kTick};
    for (std::size_t i = 0; i < open_loop_.size(); ++i) {
      open_loop_[i].commands.push_back(command);
      open_loop_[i].poses.push_back(blind_wheels_[i].move(open_loop_[i].poses.back(), command));
    }
  }
  ++ticks_;
}

Fleet::PoseError Fleet::error(const std::vector<Drive>& drives, std::size_t tick) const {
  PoseError sums;
  for (const Drive& drive : drives) {
    sums.distance += square((drive.poses[tick].position - goal_.position).norm());
    sums.heading += square(drive.poses[tick].heading - goal_.heading);
  }
  const double count = std::max<double>(drives.size(), 1);
  return {std::sqrt(sums.distance / count), std::sqrt(sums.heading / count)};
}

}  // namespace driftlab::control_lab
