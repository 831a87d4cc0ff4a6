#include "sim/sonar/tank_sonar.hpp"

#include "sim/laser/slanted_wall.hpp"

namespace driftlab::sim {
namespace {

struct WallHit {
  double range = 0;
  double incidence = 0;
};

/// Steps from one cell's side to the next.
std::optional<WallHit> cast_at_wall(const models::OccupancyGrid& world, Vec2 from, Vec2 along, double max_range) {
  models::CellIndex cell = world.index_of(from);
  const auto to_side = [&](int index, double start, double rate) {
    return std::abs(((index + (rate > 0 ? 1 : 0)) * world.resolution - start) / (std::abs(rate) + 1e-12));
  };
  while (true) {
    const Vec2 sides{to_side(cell.x, from.x, along.x), to_side(cell.y, from.y, along.y)};
    const bool across = sides.x < sides.y;
    const double rate = across ? along.x : along.y;
    (across ? cell.x : cell.y) += rate > 0 ? 1 : -1;
    if (std::min(sides.x, sides.y) > max_range) return std::nullopt;
    if (world.at(cell) != models::Cell::kFree) return WallHit{std::min(sides.x, sides.y), std::acos(std::abs(rate))};
  }
}

}  // namespace

models::RangeBeams::Ranges ping(const models::OccupancyGrid& world, const Pose& sonar, double max_range,
                                Random& random) {
  using Beams = models::RangeBeams;
  constexpr double kHeadOn = 12;  // times the threshold
  constexpr double kRoughness = 0.3;
  constexpr double kFalseAlarms = 0.003;
  Beams::Ranges ranges;
  for (std::size_t beam = 0; beam < ranges.size(); ++beam) {
    double nearest = random.uniform() < kFalseAlarms ? random.uniform(0.3, max_range) : HUGE_VAL;
    for (const double off : {-0.5, 0.0, 0.5}) {
      const Vec2 along = unit_vector(sonar.heading + (Beams::bearing(beam).radians() + off * Beams::kWidth));
      const auto hit = cast_at_wall(world, sonar.position, along, max_range);
      if (hit && is_heard(kHeadOn * backscatter(hit->incidence, kRoughness), random))
        nearest = std::min(nearest, hit->range);
    }
    if (nearest < max_range) ranges.at(beam) = nearest + Beams::deviation(nearest) * random.normal();
  }
  return ranges;
}

}  // namespace driftlab::sim
