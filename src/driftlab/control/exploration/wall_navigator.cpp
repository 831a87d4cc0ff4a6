#include "driftlab/control/exploration/wall_navigator.hpp"

namespace driftlab::control {
namespace {

constexpr double kEchoCell = 0.25;  // m

}  // namespace

WallNavigator::WallNavigator(const models::OccupancyGrid& like, const models::Planar& start)
    : state_{{start.place.x, start.place.y, start.yaw, 0},
             Eigen::Vector4d(0, 0, 0, square(0.2 * kDegree)).asDiagonal()},
      echoes_(static_cast<int>(like.size().x / kEchoCell) + 7, static_cast<int>(like.size().y / kEchoCell) + 7) {}

models::CellIndex WallNavigator::cell_of(Vec2 point) const {
  return {std::clamp(static_cast<int>(point.x / kEchoCell + 3.1), 2, echoes_.width - 3),
          std::clamp(static_cast<int>(point.y / kEchoCell + 3.1), 2, echoes_.height - 3)};
}

void WallNavigator::move(const models::Planar& step, double duration) {
  const Vec2 shift = rotated(step.place, Angle(state_.mean[2]));
  Eigen::Matrix4d jacobian = Eigen::Matrix4d::Identity();
  jacobian.col(2).head<2>() << -shift.y, shift.x;
  jacobian(2, 3) = -duration;
  // A scale error lasts, and is covered here as noise that grows with the way.
  const double position = 1e-3 * shift.norm() + 2e-5 * duration;
  const double heading = square(0.1 * kDegree) * duration;
  state_.predict(state_.mean + Eigen::Vector4d(shift.x, shift.y, step.yaw - state_.mean[3] * duration, 0), jacobian,
                 Eigen::Vector4d(position, position, heading, 0).asDiagonal());
}

std::optional<WallNavigator::Wall> WallNavigator::wall_near(Vec2 point) const {
  const models::CellIndex middle = cell_of(point);
  double count = 0;
  Vec2 sum;
  Covariance2 squares{};
  for (int k = 0; k < 25; ++k) {
    const Echoes& cell = echoes_.at(middle.x + k % 5 - 2, middle.y + k / 5 - 2);
    if (cell.weight < 2) continue;
    const Vec2 off = cell.mean - point;
    ++count;
    sum = sum + off;
    squares = squares + Covariance2{off.x * off.x, off.x * off.y, off.y * off.y};
  }
  if (count < 3) return std::nullopt;
  const Vec2 mean = sum * (1 / count);
  const Covariance2 scatter{squares.xx / count - mean.x * mean.x, squares.xy / count - mean.x * mean.y,
                            squares.yy / count - mean.y * mean.y};
  const double across = (scatter.xx + scatter.yy) / 2 - std::hypot((scatter.xx - scatter.yy) / 2, scatter.xy);
  if (across > square(0.05)) return std::nullopt;  // a corner
  return Wall{point + mean, unit_vector(Angle(std::atan2(2 * scatter.xy, scatter.xx - scatter.yy) / 2)).left(), across};
}

void WallNavigator::correct(const models::RangeBeams::Ranges& ranges) {
  using Beams = models::RangeBeams;
  // The echoes of one wall share its errors in the map.
  constexpr double kSharing = 8;
  const auto place_of = [&](std::size_t beam, double range) {
    return pose().pose() * (Vec2{models::EchoModel::kMount, 0} + unit_vector(Beams::bearing(beam)) * range);
  };
  for (std::size_t beam = 0; beam < ranges.size(); ++beam) {
    const std::optional<double>& range = ranges.at(beam);
    if (!range) continue;
    const Vec2 point = place_of(beam, *range);
    const auto wall = wall_near(point);
    if (!wall) continue;
    const double by_heading = wall->normal.dot((point - pose().place).left());
    const double variance = square(Beams::deviation(*range)) + square(by_heading * Beams::kWidth / 2) + wall->variance;
    const double innovation = wall->normal.dot(wall->point - point);
    const Eigen::Vector4d jacobian(wall->normal.x, wall->normal.y, by_heading, 0);
    if (square(innovation) < 9 * (variance + jacobian.dot(state_.covariance * jacobian)))
      state_.update(innovation, jacobian, kSharing * variance);
  }
  for (std::size_t beam = 0; beam < ranges.size(); ++beam) {
    const std::optional<double>& range = ranges.at(beam);
    if (!range) continue;
    const Vec2 point = place_of(beam, *range);
    const models::CellIndex at = cell_of(point);
    Echoes& cell = echoes_.at(at.x, at.y);
    // The first echoes make the map. If later ones moved it, it would drift along with the pose.
    if (cell.weight < 25) cell.mean = cell.mean + (point - cell.mean) * (1 / ++cell.weight);
  }
}

}  // namespace driftlab::control
