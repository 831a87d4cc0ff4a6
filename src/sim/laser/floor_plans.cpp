#include "sim/laser/floor_plans.hpp"

#include "driftlab/core/random.hpp"

namespace driftlab::sim {
namespace {

constexpr double kCell = 0.05;

class Plan {
 public:
  explicit Plan(Vec2 size) {
    grid_.cells = Raster<models::Cell>(static_cast<int>(std::lround(size.x / kCell)),
                                       static_cast<int>(std::lround(size.y / kCell)));
    grid_.resolution = kCell;
  }

  /// Walls round free space.
  void room(const Box& inside) { walled(inside, models::Cell::kFree); }
  /// Walls round what cannot be seen.
  void block(const Box& outside) { walled(outside.grown(-kCell), models::Cell::kUnknown); }
  void open(const Box& doorway) { grid_.fill(doorway, models::Cell::kFree); }
  void post(Vec2 centre, double radius) {
    grid_.fill({centre - Vec2{radius, radius}, centre + Vec2{radius, radius}}, models::Cell::kOccupied);
  }
  void table(const Box& top) {
    for (const Vec2 leg : {top.low, top.high, Vec2{top.low.x, top.high.y}, Vec2{top.high.x, top.low.y}})
      post(leg, kCell);
  }

  [[nodiscard]] const models::OccupancyGrid& grid() const { return grid_; }

 private:
  void walled(const Box& inside, models::Cell cell) {
    grid_.fill(inside.grown(kCell), models::Cell::kOccupied);
    grid_.fill(inside, cell);
  }

  models::OccupancyGrid grid_;
};

/// A row of offices between two heights, with their doors in the wall at `door_y`.
void add_offices(Plan& plan, const std::vector<double>& walls, double low, double high, double door_y, Random& random) {
  const bool door_above = door_y > low + 1;
  for (std::size_t i = 1; i < walls.size(); ++i) {
    const Box office{{walls[i - 1] + kCell, low}, {walls[i] - kCell, high}};
    plan.room(office);
    const double door = random.uniform(office.low.x + 0.3, office.high.x - 1.6);
    plan.open({{door, door_y - 0.15}, {door + 1.3, door_y + 0.15}});
    const Vec2 desk{random.uniform(office.low.x, office.high.x - 1.6), door_above ? low : high - 0.8};
    plan.block({desk, desk + Vec2{1.6, 0.8}});
    const Vec2 shelf{random.uniform() < 0.5 ? office.low.x : office.high.x - 0.4,
                     random.uniform(low + 1.2, high - 2.4)};
    plan.block({shelf, shelf + Vec2{0.4, 1.2}});
  }
}

}  // namespace

models::OccupancyGrid office_building() {
  Plan plan({30, 20});
  Random random(7);
  plan.room({{0.5, 4.8}, {29.5, 15.2}});
  add_offices(plan, {0.45, 4.5, 8.5, 12.5, 18.5, 22.5, 26, 29.55}, 0.5, 4.7, 4.75, random);
  add_offices(plan, {0.45, 7, 11, 15, 19, 23, 29.55}, 15.3, 19.5, 15.25, random);
  plan.block({{3, 7.2}, {9, 12.8}});
  plan.room({{11.5, 7.25}, {19.5, 12.75}});
  plan.open({{12.2, 7.1}, {13.6, 7.3}});
  plan.open({{19.4, 10.6}, {19.6, 12}});
  plan.table({{14.5, 9.3}, {17.5, 10.7}});
  for (const Vec2 pillar : {Vec2{23, 8}, Vec2{26.5, 8}, Vec2{23, 12}, Vec2{26.5, 12}}) plan.post(pillar, 0.2);
  plan.block({{28.7, 9}, {29.5, 11.5}});
  return plan.grid();
}

models::OccupancyGrid cluttered_room() {
  Plan plan({10, 7});
  plan.room({{0.3, 0.3}, {9.7, 6.7}});
  plan.block({{6.8, 0.3}, {7, 2.2}});
  plan.block({{6.8, 3.4}, {7, 6.7}});
  plan.block({{0.3, 5.6}, {2.2, 6.7}});
  plan.block({{8.9, 4.6}, {9.7, 6.7}});
  plan.table({{4.2, 4.6}, {5.6, 5.4}});
  plan.table({{3.8, 1.1}, {4.4, 1.7}});
  plan.table({{1.1, 1}, {1.9, 2.2}});
  plan.post({5.6, 2.2}, 0.15);
  plan.post({3.1, 5.2}, 0.15);
  return plan.grid();
}

}  // namespace driftlab::sim
