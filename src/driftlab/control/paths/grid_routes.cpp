#include "driftlab/control/paths/grid_routes.hpp"

#include <algorithm>
#include <array>
#include <queue>
#include <tuple>

namespace driftlab::control {

GridRoutes::GridRoutes(const Image& costs, models::CellIndex source)
    : totals_(costs.width, costs.height, HUGE_VALF), previous_(costs.width, costs.height, source) {
  constexpr std::array<models::CellIndex, 8> kSteps{
      {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};
  using Entry = std::tuple<float, int, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  open.emplace(totals_.at(source.x, source.y) = 0, source.x, source.y);
  while (!open.empty()) {
    const auto [total, x, y] = open.top();
    open.pop();
    if (total > totals_.at(x, y)) continue;
    reached_.push_back({x, y});
    for (const models::CellIndex step : kSteps) {
      const models::CellIndex next{x + step.x, y + step.y};
      if (next.x < 0 || next.y < 0 || next.x >= costs.width || next.y >= costs.height) continue;
      const bool diagonal = step.x != 0 && step.y != 0;
      if (diagonal && std::isinf(costs.at(next.x, y) + costs.at(x, next.y))) continue;
      const float onward = total + costs.at(next.x, next.y) * (diagonal ? 1.41421356F : 1);
      if (!(onward < totals_.at(next.x, next.y))) continue;
      previous_.at(next.x, next.y) = {x, y};
      open.emplace(totals_.at(next.x, next.y) = onward, next.x, next.y);
    }
  }
}

std::vector<models::CellIndex> GridRoutes::route_to(models::CellIndex cell) const {
  std::vector<models::CellIndex> route{cell};
  while (route.back() != reached_.front()) route.push_back(previous_.at(route.back().x, route.back().y));
  std::reverse(route.begin(), route.end());
  return route;
}

}  // namespace driftlab::control
