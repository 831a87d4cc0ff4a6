#include "labs/auv/scores.hpp"

namespace driftlab::auv_lab {
namespace {

Pose true_pose(const Mission& mission, std::size_t frame) {
  return mission.survey().moment_at(mission.fixes()[frame].time).pose();
}

}  // namespace

double coverage(const Mission& mission, const control::Lanes& lanes, std::size_t frames) {
  constexpr int kCells = 40;
  const sim::FanSonar& sonar = mission.survey().sonar();
  const double beyond = 0.8 * sonar.far * std::sin(sonar.aperture / 2);
  std::vector<Pose> vehicle_from_world;
  for (std::size_t i = 0; i < frames; ++i) vehicle_from_world.push_back(true_pose(mission, i).inverse());
  const double edge = std::cos(sonar.aperture / 2);
  int seen = 0;
  for (int row = 0; row < kCells; ++row) {
    for (int column = 0; column < kCells; ++column) {
      const Vec2 place{((lanes.count - 1) * lanes.spacing + 2 * beyond) * (column + 0.5) / kCells - beyond,
                       sonar.far + (lanes.length - sonar.far) * (row + 0.5) / kCells};
      const auto shows = [&](const Pose& pose) {
        const Vec2 local = pose * place;
        const double range = std::sqrt(local.dot(local));
        return range > sonar.near && range < sonar.far && local.x > edge * range;
      };
      seen += std::any_of(vehicle_from_world.begin(), vehicle_from_world.end(), shows) ? 1 : 0;
    }
  }
  return seen / square(kCells);
}

double off_lane(const Mission& mission, const control::Lanes& lanes, std::size_t frames) {
  double squares = 0;
  double count = 0;
  int lane = 0;
  for (std::size_t i = 1; i < frames; ++i) {
    const double north = mission.fixes()[i].poses.at(mission.options().steered_by).position.y;
    if (lane % 2 == 0 ? north > lanes.length : north < 0) ++lane;
    if (std::abs(north / lanes.length - 0.5) < 0.25)
      squares += (square(true_pose(mission, i).position.x - lane * lanes.spacing) - squares) / ++count;
  }
  return std::sqrt(squares);
}

BlindErrors blind_errors(const Mission& mission, std::size_t frames) {
  BlindErrors errors{{0}, {0}};
  Vec2 by_table;
  Vec2 by_dynamics;
  for (std::size_t i = 1; i < frames; ++i) {
    const Fix& fix = mission.fixes()[i];
    const Vec2 truth = true_pose(mission, i).position - true_pose(mission, i - 1).position;
    const Vec2 filtered = fix.poses[kAdaptive].position - mission.fixes()[i - 1].poses[kAdaptive].position;
    by_table = fix.blind() ? by_table + filtered - truth : Vec2{};
    by_dynamics = fix.blind() ? by_dynamics + fix.by_dynamics - truth : Vec2{};
    errors.by_table.push_back(by_table.norm());
    errors.by_dynamics.push_back(by_dynamics.norm());
  }
  return errors;
}

}  // namespace driftlab::auv_lab
