#include "driftlab/laser/slam/correlative_matcher.hpp"

#include <array>

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {

CorrelativeMatcher::CorrelativeMatcher(const Surfels& surfels, Vec2 centre, double radius, double cell)
    : corner_(centre - Vec2{radius, radius}),
      cell_(cell),
      levels_(static_cast<int>(2 * radius / cell), static_cast<int>(2 * radius / cell)) {
  // A bell by the squared distance in cells.
  constexpr std::array<std::uint8_t, 9> kBell{255, 180, 127, 90, 63, 45, 32, 22, 16};
  for (const Surfel& surfel : surfels) {
    const Vec2 at = in_cells(surfel.position());
    if (!(std::min(at.x, at.y) >= 2 && std::max(at.x, at.y) < levels_.width - 2)) continue;
    const int column = static_cast<int>(at.x);
    const int row = static_cast<int>(at.y);
    if (levels_.at(column, row) == kBell[0]) continue;
    for (int y = -2; y <= 2; ++y) {
      for (int x = -2; x <= 2; ++x) {
        std::uint8_t& level = levels_.at(column + x, row + y);
        level = std::max(level, kBell[x * x + y * y]);
      }
    }
  }
}

double CorrelativeMatcher::score(const Surfels& scan, const Pose& pose) const {
  const models::Placement place(pose);
  int sum = 0;
  for (const Surfel& surfel : scan) {
    const Vec2 at = in_cells(place.point(surfel.position()));
    if (std::min(at.x, at.y) >= 0 && std::max(at.x, at.y) < levels_.width)
      sum += levels_.at(static_cast<int>(at.x), static_cast<int>(at.y));
  }
  return sum / (255.0 * static_cast<double>(std::max<std::size_t>(scan.size(), 1)));
}

void CorrelativeMatcher::add_shifts(Vec2 point, Raster<std::uint16_t>& sums) const {
  const int half = sums.width / 2;
  const Vec2 at = in_cells(point);
  if (!(std::min(at.x, at.y) >= half && std::max(at.x, at.y) < levels_.width - half)) return;
  for (int y = 0, side = sums.width; y < side; ++y) {
    const std::uint8_t* level = &levels_.at(static_cast<int>(at.x) - half, static_cast<int>(at.y) - half + y);
    std::uint16_t* sum = &sums.at(0, y);
    for (int x = 0; x < side; ++x) sum[x] += level[x];
  }
}

CorrelativeMatcher::Peak CorrelativeMatcher::search(const Surfels& scan, const Window& window) const {
  // So many levels fit into a sum.
  const Surfels points = thinned(scan, 250);
  std::vector<double> ranges;
  for (const Surfel& point : points) ranges.push_back(point.position().norm());
  const double turn_step = cell_ / std::clamp(quantile(ranges, 0.8), 2.0, 10.0);
  const int turns = static_cast<int>(std::ceil(window.turn / turn_step));
  const int half = std::max(static_cast<int>(std::ceil(window.reach / cell_)), 1);
  const int side = 2 * half + 1;

  Raster<std::pair<double, int>> best(side, side);  // for each shift, the score and the turn
  for (int turn = -turns; turn <= turns; ++turn) {
    const models::Placement place({window.centre.position, window.centre.heading + turn * turn_step});
    Raster<std::uint16_t> sums(side, side);
    for (const Surfel& point : points) add_shifts(place.point(point.position()), sums);
    const double scale = (1 - 0.03 * square(turn / (turns + 1.0))) / (255.0 * static_cast<double>(points.size() + 1));
    for (std::size_t i = 0; i < sums.pixels.size(); ++i)
      best.pixels[i] = std::max(best.pixels[i], {scale * sums.pixels[i], turn});
  }

  const auto shift = [&](int i) { return Vec2{1.0 * (i % side - half), std::floor(1.0 * i / side) - half} * cell_; };
  const auto preferred = [&](int i) {
    return best.pixels[i].first * (1 - 0.03 * square(shift(i).norm() / (half * cell_)));
  };
  int top = side * side / 2;
  for (int i = 0; i < side * side; ++i) top = preferred(i) > preferred(top) ? i : top;
  const auto [score, turn] = best.pixels[top];
  Peak peak{{window.centre.position + shift(top), window.centre.heading + turn * turn_step}, score};
  for (int i = 0; i < side * side; ++i) {
    if ((shift(i) - shift(top)).norm() > std::max(0.5, 3.5 * cell_))
      peak.runner_up = std::max(peak.runner_up, best.pixels[i].first);
  }
  return peak;
}

}  // namespace driftlab::laser
