// The planners to beat. They have the same vehicle, limits, map and checks, and look where they are going.

#include "driftlab/control/exploration/explorer.hpp"

namespace driftlab::control {
namespace {

/// Replans, enough to look all round, after which it gives up the end that it is making for.
constexpr int kLongestWait = 12;

/// Back and forth along the longer side of the map, from the corner that is nearest. The sonar reaches ahead, so a lane
/// ends short of the wall.
std::vector<Vec2> lane_ends(Vec2 size, Vec2 start, double spacing) {
  const bool along_x = size.x >= size.y;
  if (!along_x) {
    std::swap(size.x, size.y);
    std::swap(start.x, start.y);
  }
  const int lanes = std::max(static_cast<int>(std::lround(size.y / spacing)), 1);
  const double margin = std::min(4.5, size.x / 2);
  std::vector<Vec2> ends;
  for (int end = 0; end < 2 * lanes; ++end) {
    const int lane = end / 2;
    Vec2 point{(end + 1) % 4 < 2 ? margin : size.x - margin, size.y * (lane + 0.5) / lanes};
    if (start.x > size.x / 2) point.x = size.x - point.x;
    if (start.y > size.y / 2) point.y = size.y - point.y;
    ends.insert(ends.begin(), along_x ? point : Vec2{point.y, point.x});
  }
  return ends;
}

}  // namespace

std::optional<Candidate> Explorer::nearest_frontier(const Situation& now) {
  // What the lawn-mower leaves is in smaller pieces.
  const double large =
      std::max(options_.frontier_bits / (strategy_ == Strategy::kFrontier ? 1 : 4), options_.least_bits);
  // It keeps to its goal while that is worth it, lest it waver between two.
  std::vector<Viewpoint> goals;
  if (goal_ && std::isfinite(now.routes.cost_to(goal_->cell))) {
    const Viewpoint still = now.chart.best_view(goal_->cell);
    if (still.bits >= std::max(std::min(goal_->bits, large) / 2, options_.least_bits)) goals.push_back(*goal_);
    if (!goals.empty()) goals[0].pose = still.pose;
  }
  for (double least = large; goals.size() < 12 && least > options_.least_bits / 3; least /= 3) {
    for (const Viewpoint& view : now.viewpoints) {
      if (view.bits >= least && goals.size() < 12) goals.push_back(view);
    }
  }
  for (const Viewpoint& goal : goals) {
    const Candidate candidate = straight_to(now, route_points(now.chart, now.routes, goal.cell), goal.pose.heading);
    if (candidate.appraisal.fault > 0) continue;
    goal_ = goal;
    return candidate;
  }
  return std::nullopt;
}

std::optional<Candidate> Explorer::mow(const Situation& now) {
  const Vec2 here = now.current.points[2].place;
  const models::OccupancyGrid& grid = now.chart.grid();
  if (!lanes_) lanes_ = lane_ends(grid.size(), here, options_.lane_spacing);
  const GridRoutes hopeful = now.chart.routes_from(here, /*hopeful=*/true);
  for (std::vector<Vec2>& ends = *lanes_; !ends.empty(); ends.pop_back()) {
    const models::CellIndex goal = *std::min_element(
        hopeful.reached().begin(), hopeful.reached().end(), [&](models::CellIndex a, models::CellIndex b) {
          return (grid.centre_of(a) - ends.back()).norm() < (grid.centre_of(b) - ends.back()).norm();
        });
    if ((grid.centre_of(goal) - here).norm() < 1.5) continue;
    // It makes for the known place with room that is farthest along a short way there, and then looks on.
    const GridRoutes back = now.chart.routes_from(grid.centre_of(goal), /*hopeful=*/true);
    const auto left = [&](models::CellIndex cell) {
      return now.chart.room(grid.centre_of(cell)) < kTurningRoom ? HUGE_VAL
                                                                 : back.cost_to(cell) + 0.7 * now.routes.cost_to(cell);
    };
    const models::CellIndex next =
        *std::min_element(now.routes.reached().begin(), now.routes.reached().end(),
                          [&](models::CellIndex a, models::CellIndex b) { return left(a) < left(b); });
    if (std::isinf(left(next))) return std::nullopt;
    const std::vector<models::CellIndex> way = back.route_to(next);
    const Vec2 ahead = way.size() > 5 ? grid.centre_of(way[way.size() - std::min<std::size_t>(way.size(), 25)])
                                      : ends[ends.size() > 1 ? ends.size() - 2 : 0];
    const Angle onward = (ahead - grid.centre_of(next)).direction();
    const bool stuck = (grid.centre_of(next) - here).norm() < 0.6;
    const bool facing = std::abs(onward - Angle(now.current.points[2].yaw)) < 0.8;
    waited_ = stuck && (facing || waited_ > 0) ? waited_ + 1 : 0;
    if (waited_ == 0) return straight_to(now, route_points(now.chart, now.routes, next), onward);
    // It faces the way and cannot go on, so the unknown is beside it.
    const Viewpoint beside = now.chart.best_view(now.routes.reached()[0]);
    if (waited_ <= kLongestWait) return straight_to(now, {here}, beside.pose.heading);
    waited_ = 0;
  }
  return std::nullopt;
}

}  // namespace driftlab::control
