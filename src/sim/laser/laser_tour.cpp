#include "sim/laser/laser_tour.hpp"

#include "driftlab/control/paths/grid_routes.hpp"
#include "driftlab/models/motion/map_constraint.hpp"
#include "driftlab/models/motion/velocity_model.hpp"

namespace driftlab::sim {
namespace {

constexpr double kClearance = 0.35;

/// The unknown stops the robot as a wall does. Maps have long thin fingers of free space into it, where a beam went.
Image room_in(models::OccupancyGrid grid) {
  std::replace(grid.cells.pixels.begin(), grid.cells.pixels.end(), models::Cell::kUnknown, models::Cell::kOccupied);
  return models::distance_field(grid);
}

/// Chooses places, and steers to them by the true pose, as a person with a joystick would.
class Driver {
 public:
  Driver(const models::RangeMap& map, Random& random) : random_(&random) {
    const Vec2 size = map.grid().size();
    cell_ = std::max({0.15, map.grid().resolution, std::sqrt(size.x * size.y / 2e5)});
    costs_ = Image(static_cast<int>(size.x / cell_) + 1, static_cast<int>(size.y / cell_) + 1);
    const Image room = room_in(map.grid());
    for (int y = 0; y < costs_.height; ++y) {
      for (int x = 0; x < costs_.width; ++x) {
        const double clear = room.sample(centre({x, y}) * (1 / map.grid().resolution) - Vec2{0.5, 0.5});
        const bool open = map.grid().at(centre({x, y})) == models::Cell::kFree && clear > kClearance;
        costs_.at(x, y) = open ? static_cast<float>(1 + 1.5 / square(clear)) : HUGE_VALF;
      }
    }
    // Maps have stray free patches outside their walls. The robot lives in the largest part.
    for (int attempt = 0, tried = 0; attempt < 2000 && tried < 6; ++attempt) {
      const models::CellIndex seed = cell_of(map.draw_free(random));
      if (std::isinf(costs_.at(seed.x, seed.y))) continue;
      ++tried;
      if (const control::GridRoutes routes(costs_, seed); routes.reached().size() > places_.size())
        places_ = routes.reached();
    }
  }

  [[nodiscard]] bool has_room() const { return static_cast<double>(places_.size()) * square(cell_) >= 1; }

  Vec2 draw_place() { return centre(places_[random_->index(places_.size())]); }

  [[nodiscard]] Vec2 nearest_place(Vec2 point) const {
    return centre(*std::min_element(places_.begin(), places_.end(), [&](models::CellIndex a, models::CellIndex b) {
      return (centre(a) - point).norm() < (centre(b) - point).norm();
    }));
  }

  void forget_route() { route_.clear(); }

  /// The next step, as a pose in the robot's frame.
  Pose command(const Pose& pose) {
    const double look = random_->uniform(0.3, 0.7);
    if (looks_left_ > 0) {
      --looks_left_;
      return {{}, Angle(look)};
    }
    if (route_.empty() || --patience_ < 0) plan(pose.position);
    while (route_.size() > 1 && (route_.back() - pose.position).norm() < 0.7) route_.pop_back();
    const Vec2 target = pose.inverse() * route_.back();
    if (route_.size() == 1 && target.norm() < 0.7) {
      route_.clear();
      looks_left_ = 4 + static_cast<int>(random_->index(8));
      return {{}, Angle(look)};
    }
    const double bearing = target.direction().radians();
    if (std::abs(bearing) > 0.3) return {{}, Angle(std::copysign(std::min(look, std::abs(bearing)), bearing))};
    return models::along_arc({}, random_->uniform(0.3, 0.6), bearing);
  }

 private:
  [[nodiscard]] Vec2 centre(models::CellIndex at) const { return Vec2{at.x + 0.5, at.y + 0.5} * cell_; }
  [[nodiscard]] models::CellIndex cell_of(Vec2 point) const {
    return {static_cast<int>(point.x / cell_), static_cast<int>(point.y / cell_)};
  }

  /// The route is kept goal first, so that the part that is done can be dropped from its end.
  void plan(Vec2 from) {
    const control::GridRoutes routes(costs_, cell_of(draw_place()));
    route_.clear();
    for (const models::CellIndex cell : routes.route_to(cell_of(nearest_place(from)))) route_.push_back(centre(cell));
    patience_ = 40;
  }

  Random* random_;
  double cell_ = 1;
  Image costs_;
  std::vector<models::CellIndex> places_;
  std::vector<Vec2> route_;
  int looks_left_ = 0;
  int patience_ = 0;
};

}  // namespace

models::LaserSweep SimulatedLaser::sweep(const models::RangeMap& map, const Pose& pose, Random& random) const {
  models::LaserSweep sweep{
      .first_angle = -kPi / 2, .angle_step = kPi / static_cast<double>(beams - 1), .max_range = max_range};
  for (std::size_t i = 0; i < beams; ++i) {
    const Vec2 direction = unit_vector(pose.heading + sweep.first_angle + sweep.angle_step * static_cast<double>(i));
    sweep.ranges.push_back(
        static_cast<float>(mixture.sample(map.cast(pose.position, direction, max_range), max_range, random)));
  }
  return sweep;
}

std::optional<LaserTour> LaserTour::drive(const models::RangeMap& map, const LaserTourOptions& options, Random random) {
  Driver driver(map, random);
  if (!driver.has_room()) return std::nullopt;
  const models::MapConstraint walls{&map.grid(), models::MapConstraint::Check::kWay};
  LaserTour tour;
  Pose pose{driver.draw_place(), Angle(random.uniform(-kPi, kPi))};
  Pose odometry = map.grid().world_from_map * pose;
  for (std::size_t scan = 0; scan < options.scans; ++scan) {
    if (scan > 0) {
      const Pose step = driver.command(pose);
      odometry = odometry * step;
      pose =
          walls.sample(models::OdometryModel(options.alphas, models::OdometryMotion::between({}, step)), pose, random);
    }
    if (scan > 0 && scan == options.kidnap_at) {
      pose = {options.kidnap_to ? driver.nearest_place(*options.kidnap_to) : driver.draw_place(),
              Angle(random.uniform(-kPi, kPi))};
      driver.forget_route();
    }
    models::LaserSweep sweep = options.laser.sweep(map, pose, random);
    sweep.time = static_cast<double>(scan);
    sweep.odometry = sweep.laser = odometry;
    tour.sweeps.push_back(std::move(sweep));
    tour.truth.push_back(pose);
  }
  return tour;
}

}  // namespace driftlab::sim
