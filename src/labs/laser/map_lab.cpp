#include "labs/laser/map_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "labs/laser/map_builder.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {
namespace {

using scene::Role;

class MapLab : public Lab {
 public:
  MapLab(const Setup& setup, Recording recording)
      : recording_(std::move(recording)),
        by_odometry_(setup.parameters.text("poses") == "odometry"),
        resolution_(setup.parameters.number("resolution")),
        builder_(recording_, laser_poses(), resolution_) {
    add_next();
  }

  void step() override { add_next(); }

  [[nodiscard]] Status status() const override {
    return {.time = static_cast<double>(scans_done() - 1),
            .duration = static_cast<double>(recording_.sweeps.size() - 1),
            .pace = 3 * recording_.pace(),
            .finished = scans_done() == recording_.sweeps.size(),
            .unit = "scans"};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto scan = static_cast<std::size_t>(view.time);
    scene::Scene scene;
    scene.headline = fmt::format("After {} scans, {:.0f}% of the returns have landed on walls already seen", scan + 1,
                                 100 * builder_.agreement(scan + 1));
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
                    const MapBuilder::Progress& seen = builder_.progress()[i];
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
    Json results{{"mode", "map"},
                 {"source", recording_.source},
                 {"finished", status().finished},
                 {"scans", recording_.scans_read(scans_done())}};
    builder_.add_results(results);
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    std::vector<Output> outputs;
    add_map_outputs(builder_.grid(), "map", outputs);
    return outputs;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = recording_.warnings;
    if (status().finished && builder_.agreement() < MapBuilder::kSmeared) {
      warnings.emplace_back(
          "The scans do not line up, so the map is smeared. Set mode=slam to find better poses; or, to localise a raw "
          "log, load a map with it.");
    }
    return warnings;
  }

 private:
  [[nodiscard]] std::size_t scans_done() const { return builder_.progress().size(); }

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

  [[nodiscard]] std::vector<Pose> laser_poses() const {
    std::vector<Pose> poses;
    for (std::size_t scan = 0; scan < recording_.sweeps.size(); ++scan) poses.push_back(laser_pose(scan));
    return poses;
  }

  void add_next() { builder_.add(laser_pose(scans_done()), recording_.sweeps[scans_done()]); }

  /// The map after an earlier scan is built again, apart from the one that is the result.
  [[nodiscard]] const models::OccupancyGrid& grid_after(std::size_t scan) const {
    if (scan + 1 == scans_done()) return builder_.grid();
    if (!replay_ || replayed_ > scan + 1) {
      replay_.emplace(builder_.area(), resolution_);
      replayed_ = 0;
    }
    for (; replayed_ <= scan; ++replayed_) replay_->add(laser_pose(replayed_), whole_scan(replayed_));
    return replay_->grid();
  }

  [[nodiscard]] scene::World plan(std::size_t scan) const {
    // Drawn in the map's own frame, where single precision is enough.
    const Pose map_from_world = builder_.grid().world_from_map.inverse();
    if (pictured_ != scan) picture_ = grid_picture(grid_after(scan));
    pictured_ = scan;
    scene::World world = world_of("map", {{}, builder_.grid().size()});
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
  MapBuilder builder_;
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
