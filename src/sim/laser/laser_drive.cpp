#include "sim/laser/laser_drive.hpp"

namespace driftlab::sim {
namespace {

constexpr double kOdometryRate = 30;
/// s before the first scan's stamp, which leave room for its delay.
constexpr double kLeadIn = 2;

/// On the arc from one waypoint to the next.
Pose between_waypoints(const std::vector<Pose>& waypoints, double time) {
  const double held = std::clamp(time - kLeadIn, 0.0, static_cast<double>(waypoints.size() - 1));
  const std::size_t index = std::min(static_cast<std::size_t>(held), waypoints.size() - 2);
  const double share = held - static_cast<double>(index);
  const Pose step = waypoints[index].inverse() * waypoints[index + 1];
  const double half = step.heading.radians() / 2;
  const double length = std::abs(half) < 1e-6 ? share : std::sin(share * half) / std::sin(half);
  return waypoints[index] * Pose{rotated(step.position, Angle((share - 1) * half)) * length, Angle(2 * share * half)};
}

/// What the wheels make of a short step. Their random error grows as a random walk's does.
Pose reported_step(const Pose& step, const LaserDriveOptions& options, Random& random) {
  const double turn = step.heading.radians();
  const Vec2 way = rotated(step.position, Angle(-turn / 2)) * (1 / options.bias.distance_scale);
  const double driven = 0.25 * way.norm();
  const double turned = 0.2 * std::abs(turn);
  const models::OdometryAlphas& alphas = options.alphas;
  const double ahead =
      random.normal() * std::sqrt(alphas.distance_from_distance * driven + alphas.distance_from_turn * turned);
  const double reported =
      (turn - options.bias.veer * way.x) / options.bias.turn_scale +
      random.normal() * std::sqrt(alphas.turn_from_turn * turned + 2 * alphas.turn_from_distance * driven);
  return {rotated(way + Vec2{ahead, 0}, Angle(reported / 2)), Angle(reported)};
}

}  // namespace

std::optional<LaserDrive> LaserDrive::record(const models::RangeMap& map, const LaserDriveOptions& options,
                                             Random random) {
  const auto steps = static_cast<std::size_t>(static_cast<double>(options.scans) / options.scan_rate) + 2;
  const auto tour = LaserTour::drive(map, {steps, {1e-9, 1e-9, 1e-9, 1e-9}, {.beams = 2}}, Random(random.bits()));
  return tour ? std::optional(along(map, tour->truth, options, random)) : std::nullopt;
}

LaserDrive LaserDrive::along(const models::RangeMap& map, const std::vector<Pose>& waypoints,
                             const LaserDriveOptions& options, Random random) {
  LaserDrive drive;
  const double end = 2 * kLeadIn + static_cast<double>(options.scans) / options.scan_rate;
  Pose odometry = map.grid().world_from_map * waypoints[0];
  for (int tick = 0; tick < end * kOdometryRate; ++tick) {
    const double time = tick / kOdometryRate;
    const Pose pose = map.grid().world_from_map * between_waypoints(waypoints, time);
    if (tick > 0) odometry = odometry * reported_step(drive.truth.back().pose.inverse() * pose, options, random);
    drive.truth.push_back({time, pose});
    drive.odometry.push_back({time, odometry});
  }
  for (std::size_t scan = 0; scan < options.scans; ++scan) {
    const double stamp = kLeadIn + static_cast<double>(scan) / options.scan_rate;
    const Pose laser = between_waypoints(waypoints, stamp - options.delay) * options.robot_from_laser;
    models::LaserSweep& sweep = drive.sweeps.emplace_back(options.laser.sweep(map, laser, random));
    if (options.upside_down) std::reverse(sweep.ranges.begin(), sweep.ranges.end());
    sweep.time = stamp;
    sweep.odometry = sweep.laser = pose_at(drive.odometry, stamp).value();
  }
  return drive;
}

}  // namespace driftlab::sim
