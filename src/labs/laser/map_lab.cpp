#include "labs/laser/map_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/laser/grid_mapper.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {
namespace {

using scene::Role;

/// Below this share of measurements that end at a wall which is there already, the poses do not agree with one another.
constexpr double kSmeared = 0.75;

class MapLab : public Lab {
 public:
  MapLab(const Setup& setup, Recording recording)
      : recording_(std::move(recording)),
        by_odometry_(setup.parameters.text("poses") == "odometry"),
        resolution_(setup.parameters.number("resolution")),
        area_(measure()),
        mapper_(area_, resolution_) {
    add_next();
  }

  void step() override { add_next(); }

  [[nodiscard]] Status status() const override {
    return {.time = static_cast<double>(progress_.size() - 1),
            .duration = static_cast<double>(recording_.sweeps.size() - 1),
            .pace = 3 * recording_.pace(),
            .finished = progress_.size() == recording_.sweeps.size(),
            .unit = "scans"};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto scan = static_cast<std::size_t>(view.time);
    scene::Scene scene;
    scene.headline = fmt::format("After {} scans, {:.0f}% of the returns have landed on walls already seen", scan + 1,
                                 100 * agreement(scan + 1));
    scene.detail = fmt::format(
        "Each beam lowers the odds of the cells that it crosses, and raises those of the one where it ends. The poses "
        "are {}.",
        poses_name());
    scene.stage = plan(scan);
    scene::Plot plot = timed_plot("Returns on known walls", "%", status().duration, "scan");
    plot.y_high = 104;
    plot.series.push_back(
        series_of("This scan", Role::kSensor, scan + 1,
                  [&](std::size_t i) {
                    const Progress& seen = progress_[i];
                    return Vec2{static_cast<double>(i), seen.judged > 0 ? 100.0 * seen.agreeing / seen.judged : kGap};
                  },
                  {1.25}));
    scene::Plot model = plain_plot("What a return at 3 m says", "p(occupied)", "along the beam (m)", 0, 4);
    model.y_high = 1;
    model.series.push_back(curve_of("Inverse sensor model", Role::kEstimate, 0, 4, [&](double x) {
      const double log_odds = std::abs(x - 3) < resolution_ / 2 ? laser::GridMapper::kReturn
                              : x < 3                           ? laser::GridMapper::kPass
                                                                : 0;
      return 1 / (1 + std::exp(-log_odds));
    }));
    scene.plots = {plot, model};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    const models::OccupancyGrid& grid = mapper_.grid();
    const auto count = [&](models::Cell cell) {
      return std::count(grid.cells.pixels.begin(), grid.cells.pixels.end(), cell);
    };
    return {{"mode", "map"},
            {"source", recording_.source},
            {"finished", status().finished},
            {"scans", progress_.size()},
            {"width", grid.cells.width},
            {"height", grid.cells.height},
            {"resolution_m", resolution_},
            {"occupied_cells", count(models::Cell::kOccupied)},
            {"free_area_m2", static_cast<double>(count(models::Cell::kFree)) * square(resolution_)},
            {"agreement", agreement(progress_.size())}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"map.yaml", [&] { return io::to_map_yaml(mapper_.grid(), "map.pgm"); }},
            {"map.pgm", [&] { return io::to_map_pgm(mapper_.grid()); }}};
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = recording_.warnings;
    if (status().finished && agreement(progress_.size()) < kSmeared) {
      warnings.emplace_back(
          "The scans do not line up, so the map is smeared. Mapping needs poses that SLAM has corrected; "
          "to localise a raw log, load a map with it.");
    }
    return warnings;
  }

 private:
  struct Progress {
    int judged = 0;  ///< returns that end where the map knows something
    int agreeing = 0;
  };

  [[nodiscard]] const char* poses_name() const {
    if (by_odometry_) return "the odometry's";
    return recording_.simulated ? "the true ones" : "the log's";
  }

  /// A log's reference is for scoring, and stays out of its map.
  [[nodiscard]] Pose laser_pose(std::size_t scan) const {
    if (by_odometry_) return recording_.sweeps[scan].odometry * recording_.robot_from_laser;
    return recording_.simulated ? recording_.reference[scan].value() : recording_.sweeps[scan].laser;
  }
  [[nodiscard]] models::Scan whole_scan(std::size_t scan) const {
    return recording_.sweeps[scan].scan(recording_.sweeps[scan].ranges.size());
  }

  /// All but the furthest returns, of which a few through a window would make the map several times as large.
  [[nodiscard]] Box measure() const {
    Box box;
    std::vector<double> xs;
    std::vector<double> ys;
    for (std::size_t scan = 0; scan < recording_.sweeps.size(); ++scan) {
      const models::Placement place(laser_pose(scan));
      box.include(place.point({}));
      for (const Vec2 end : recording_.sweeps[scan].scan(31).end_points()) {
        xs.push_back(place.point(end).x);
        ys.push_back(place.point(end).y);
      }
    }
    if (!xs.empty()) {
      for (const double share : {0.005, 0.995}) box.include({quantile(xs, share), quantile(ys, share)});
    }
    box = box.grown(2);
    const Vec2 cells = box.size() * (1 / resolution_) + Vec2{2, 2};
    if (cells.x * cells.y > io::kMostImagePixels || std::max(cells.x, cells.y) > io::kLongestImageSide) {
      throw InputError(recording_.log_name.empty() ? "parameter resolution" : recording_.log_name,
                       fmt::format("a map of {:.0f} m by {:.0f} m would have too many cells of {} m", box.size().x,
                                   box.size().y, resolution_),
                       "Raise the parameter resolution, and check the log's poses");
    }
    return box;
  }

  void add_next() {
    const std::size_t scan = progress_.size();
    const models::OccupancyGrid& grid = mapper_.grid();
    const models::Placement place(grid.world_from_map.inverse() * laser_pose(scan));
    const models::Scan seen = whole_scan(scan);
    Progress& progress = progress_.emplace_back();
    for (const Vec2 end : seen.end_points()) {
      const models::CellIndex cell = grid.index_of(place.point(end));
      bool wall = false;
      for (int i = 0; i < 9; ++i)
        wall = wall || grid.at(models::CellIndex{cell.x + i % 3 - 1, cell.y + i / 3 - 1}) == models::Cell::kOccupied;
      progress.judged += wall || grid.at(cell) == models::Cell::kFree ? 1 : 0;
      progress.agreeing += wall ? 1 : 0;
    }
    mapper_.add(laser_pose(scan), seen);
  }

  [[nodiscard]] double agreement(std::size_t scans) const {
    double judged = 0;
    double agreeing = 0;
    for (std::size_t scan = 0; scan < scans; ++scan) {
      judged += progress_[scan].judged;
      agreeing += progress_[scan].agreeing;
    }
    return judged > 0 ? agreeing / judged : 1;
  }

  /// The map after an earlier scan is built again, apart from the one that is the result.
  [[nodiscard]] const models::OccupancyGrid& grid_after(std::size_t scan) const {
    if (scan + 1 == progress_.size()) return mapper_.grid();
    if (!replay_ || replayed_ > scan + 1) {
      replay_.emplace(area_, resolution_);
      replayed_ = 0;
    }
    for (; replayed_ <= scan; ++replayed_) replay_->add(laser_pose(replayed_), whole_scan(replayed_));
    return replay_->grid();
  }

  [[nodiscard]] scene::World plan(std::size_t scan) const {
    // Drawn in the map's own frame, where single precision is enough.
    const Pose map_from_world = mapper_.grid().world_from_map.inverse();
    if (pictured_ != scan) picture_ = grid_picture(grid_after(scan));
    pictured_ = scan;
    scene::World world = world_of("map", {{}, mapper_.grid().size()});
    const Pose pose = map_from_world * laser_pose(scan);
    scene::Layer path{.name = "Poses",
                      .role = by_odometry_ ? Role::kBaseline : Role::kEstimate,
                      .paths = {{{}, {1.25, 0.7F}}},
                      .markers = {vehicle_marker(pose)}};
    for (std::size_t i = 0; i <= scan; ++i) path.paths[0].points.emplace_back(map_from_world * laser_pose(i).position);
    scene::Layer returns{.name = "Scan", .role = Role::kSmoothed, .dots = {{{}, 4, 0.9F}}};
    for (const Vec2 end : whole_scan(scan).end_points()) returns.dots[0].points.emplace_back(pose * end);
    world.layers = {{.role = Role::kMap, .pictures = {picture_}}, returns, path};
    return world;
  }

  Recording recording_;
  bool by_odometry_;
  double resolution_;
  Box area_;
  laser::GridMapper mapper_;
  std::vector<Progress> progress_;
  mutable std::optional<laser::GridMapper> replay_;
  mutable std::size_t replayed_ = 0;
  mutable std::optional<std::size_t> pictured_;
  mutable scene::Picture picture_;
};

}  // namespace

std::unique_ptr<Lab> create_map_lab(const Setup& setup, Recording recording) {
  return std::make_unique<MapLab>(setup, std::move(recording));
}

}  // namespace driftlab::laser_lab
