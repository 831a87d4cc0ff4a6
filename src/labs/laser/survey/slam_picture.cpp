#include "labs/laser/survey/slam_picture.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::laser_lab {

using scene::Role;

void add_robot_panels(const RobotReport& report, scene::Scene& scene) {
  const std::vector<RobotReport::Finding> findings = report.findings();
  const bool faulty = !findings.empty() && findings[0].fault;
  scene.headline = report.attempted ? "Nothing was found wrong with the robot" : "The robot was not calibrated";
  scene.detail.clear();
  for (const RobotReport::Finding& finding : findings) {
    // The first sentence of each. report.txt has the remedies.
    const std::string first = finding.text.substr(0, std::min(finding.text.find(". "), finding.text.size() - 1));
    if (faulty && &finding == findings.data()) {
      scene.headline = first;
    } else if (finding.fault == faulty && scene.detail.size() < 170) {
      scene.detail += first + ". ";
    }
  }
  scene.detail += "Save report.txt for what to change.";
  // The first plot stays where there is room for it.
  if (report.bag || scene.plots.size() > 1) scene.plots.resize(report.bag ? 0 : 1);
  scene.tables = {report.table()};
  if (report.bag) scene.tables.push_back(report.sources());
}

Pose SlamPainter::view_from_slam() const {
  const laser::RobotCalibration& calibration = survey_->slam().fit().calibration;
  return Pose{{}, survey_->slam().odometry().at(0, calibration.delay).heading} * calibration.robot_from_laser;
}

void SlamPainter::paint_returns(const std::vector<Pose>& poses) const {
  const auto& frames = survey_->slam().slam().key_frames();
  laser::Surfels all;
  bounds_ = Box{{-3, -3}, {3, 3}};
  for (const std::size_t i : spread_indices(poses.size(), 1200)) {
    const std::size_t before = all.size();
    laser::add_placed(frames[i].surfels, poses[i], all);
    for (std::size_t each = before; each < all.size(); ++each) {
      const Vec2 way = all[each].position() - poses[i].position;
      if (way.dot(way) < 100) bounds_.include(all[each].position());
    }
  }
  // In whole metres, so that the view does not tremble as the map grows.
  bounds_ = {{std::floor(bounds_.low.x) - 1, std::floor(bounds_.low.y) - 1},
             {std::ceil(bounds_.high.x) + 1, std::ceil(bounds_.high.y) + 1}};
  models::OccupancyGrid returns{.resolution = std::max(0.05, std::max(bounds_.size().x, bounds_.size().y) / 800)};
  const Vec2 cells = bounds_.size() * (1 / returns.resolution);
  auto levels = std::make_shared<ByteImage>(static_cast<int>(cells.x), static_cast<int>(cells.y));
  for (const laser::Surfel& surfel : all) {
    const models::CellIndex cell = returns.index_of(surfel.position() - bounds_.low);
    if (cell.x < 0 || cell.y < 0 || cell.x >= levels->width || cell.y >= levels->height) continue;
    std::uint8_t& level = levels->at(cell.x, levels->height - 1 - cell.y);
    level += (255 - level) / 3;
  }
  picture_ = {levels, bounds_.low, bounds_.low + Vec2{1.0 * levels->width, 1.0 * levels->height} * returns.resolution,
              scene::Picture::Colours::kShade};
}

scene::World SlamPainter::plan(std::size_t scan, const models::OccupancyGrid* grid) const {
  const laser::CalibratingSlam& slam = survey_->slam();
  const laser::RobotCalibration& calibration = slam.fit().calibration;
  const auto& frames = slam.slam().key_frames();
  const Pose view_from_world{slam.odometry().at(0, calibration.delay).position * -1};
  std::vector<Pose> poses = survey_->key_poses_after(scan);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    poses[i] = grid != nullptr
                   ? view_from_world * survey_->path()[frames[i].scan] * survey_->recording().robot_from_laser
                   : view_from_slam() * poses[i];
  }
  if (grid != nullptr && std::exchange(painted_, SIZE_MAX) != SIZE_MAX) {
    picture_ = grid_picture(*grid, view_from_world * grid->world_from_map);
    bounds_ = known_bounds(*grid, view_from_world * grid->world_from_map);
  } else if (grid == nullptr && std::exchange(painted_, poses.size() + 1) != poses.size() + 1) {
    paint_returns(poses);
  }

  scene::World world = world_of("slam", bounds_);
  const Pose laser_from_robot = calibration.robot_from_laser.inverse();
  scene::Layer odometry{
      .name = "Odometry", .role = Role::kBaseline, .shown = grid == nullptr, .paths = {{{}, {1.25, 0.6F}}}};
  scene::Layer path{.name = "SLAM", .role = Role::kEstimate, .paths = {{{}, {1.75}}}};
  for (std::size_t i = 0; i < poses.size(); ++i) {
    odometry.paths[0].points.emplace_back(view_from_world *
                                          slam.odometry().at(frames[i].scan, calibration.delay).position);
    path.paths[0].points.emplace_back((poses[i] * laser_from_robot).position);
  }
  scene::Layer loops{.name = "Loops", .role = Role::kOracle, .paths = {{{}, {2.5, 0.8F}}}};
  for (const bayes::PoseGraph::Edge& edge : slam.slam().graph().edges) {
    if (!edge.loop || edge.to >= poses.size()) continue;
    std::vector<scene::Point>& points = loops.paths[0].points;
    points.insert(points.end(), {path.paths[0].points[edge.from], path.paths[0].points[edge.to], {kGap, kGap}});
  }
  scene::Layer returns{.name = "Scan", .role = Role::kSmoothed, .dots = {{{}, 4, 0.9F}}};
  if (!poses.empty()) {
    path.markers = {vehicle_marker(poses.back() * laser_from_robot)};
    for (const laser::Surfel& surfel : frames[poses.size() - 1].surfels)
      returns.dots[0].points.emplace_back(poses.back() * surfel.position());
  }
  world.layers = {{.role = Role::kMap, .pictures = {picture_}}, odometry, returns, loops, path};
  return world;
}

void SlamPainter::describe_mapping(std::size_t scan, scene::Scene& scene) const {
  const laser::CalibratingSlam& slam = survey_->slam();
  const auto& frames = slam.slam().key_frames();
  const std::vector<Pose> poses = survey_->key_poses_after(scan);
  const auto& edges = slam.slam().graph().edges;
  const auto loops = static_cast<std::size_t>(
      std::count_if(edges.begin(), edges.end(), [&](const auto& edge) { return edge.loop && edge.to < poses.size(); }));
  scene.headline =
      fmt::format("{} and {} so far", io::counted(poses.size(), "key frame"), io::counted(loops, "loop closure"));
  for (const auto& [at, shift] : survey_->snaps()) {
    if (at <= scan && scan < at + survey_->recording().sweeps.size() / 15)
      scene.headline = fmt::format("A loop has closed, and moved the robot by {:.0f} cm", 100 * shift);
  }
  scene.detail =
      "Each scan is matched against the last few. Where the robot comes back to a place, the whole path is "
      "bent to agree.";
  const auto duration = static_cast<double>(survey_->recording().sweeps.size() - 1);
  const laser::RobotCalibration& calibration = slam.fit().calibration;
  scene::Plot drift = timed_plot("Odometry's distance from SLAM", "m", duration, "scan");
  drift.from_zero = true;
  drift.series.push_back(series_of("Odometry", Role::kBaseline, poses.size(), [&](std::size_t i) {
    const Vec2 by_wheels = slam.odometry().laser_step(0, frames[i].scan, calibration).position;
    return Vec2{static_cast<double>(frames[i].scan), (by_wheels - poses[i].position).norm()};
  }));
  scene::Plot overlap = timed_plot("Scan that matches the last few", "%", duration, "scan");
  overlap.y_high = 104;
  overlap.series.push_back(series_of("Key frame", Role::kSensor, poses.size(),
                                     [&](std::size_t i) {
                                       return Vec2{static_cast<double>(frames[i].scan), 100 * frames[i].overlap};
                                     },
                                     {1.25}));
  scene.plots = {drift, overlap};
}

scene::Scene SlamPainter::draw(const scene::View& view, const models::OccupancyGrid* grid, const Tuning* tuning) const {
  const auto scan = static_cast<std::size_t>(view.time);
  const bool at_end = grid != nullptr && scan + 1 == survey_->recording().sweeps.size();
  const std::optional<RobotReport>& report = survey_->recording().report;
  scene::Scene scene;
  scene.stage = plan(scan, at_end ? grid : nullptr);
  choose_tab(scene, view, {"Map", "Robot", "AMCL"});
  if (view.tab.empty() && at_end) scene.tab = "Robot";
  describe_mapping(scan, scene);
  const auto& snaps = survey_->snaps();
  const auto widest = std::max_element(snaps.begin(), snaps.end(), [](auto a, auto b) { return a.second < b.second; });
  if (widest != snaps.end()) scene.events.push_back({static_cast<float>(widest->first), "loop"});
  if (scene.tab == "Map") return scene;
  if (scene.tab == "Robot" && report) {
    add_robot_panels(*report, scene);
  } else if (scene.tab == "AMCL" && tuning != nullptr) {
    tuning->add_panels(scene);
  } else {
    scene.detail =
        grid != nullptr ? "AMCL has not been tuned on this log." : "This tab fills in once the map is built.";
  }
  return scene;
}

}  // namespace driftlab::laser_lab
