#include "labs/laser/map_builder.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/ros/ros_map.hpp"

namespace driftlab::laser_lab {
namespace {

/// All but the furthest returns, of which a few through a window would make the map several times as large.
Box area_to_map(const Recording& recording, const std::vector<Pose>& laser_poses, double resolution) {
  Box box;
  std::vector<double> xs;
  std::vector<double> ys;
  for (std::size_t scan = 0; scan < laser_poses.size(); ++scan) {
    const models::Placement place(laser_poses[scan]);
    box.include(place.point({}));
    for (const Vec2 end : recording.sweeps[scan].scan(31).end_points()) {
      xs.push_back(place.point(end).x);
      ys.push_back(place.point(end).y);
    }
  }
  if (!xs.empty()) {
    for (const double share : {0.005, 0.995}) box.include({quantile(xs, share), quantile(ys, share)});
  }
  box = box.grown(2);
  const Vec2 cells = box.size() * (1 / resolution) + Vec2{2, 2};
  if (cells.x * cells.y > io::kMostImagePixels || std::max(cells.x, cells.y) > io::kLongestImageSide) {
    throw InputError(recording.log_name.empty() ? "parameter resolution" : recording.log_name,
                     fmt::format("a map of {:.0f} m by {:.0f} m would have too many cells of {} m", box.size().x,
                                 box.size().y, resolution),
                     "Raise the parameter resolution, and check the log's poses");
  }
  return box;
}

}  // namespace

MapBuilder::MapBuilder(const Recording& recording, const std::vector<Pose>& laser_poses, double resolution)
    : area_(area_to_map(recording, laser_poses, resolution)), mapper_(area_, resolution) {}

void MapBuilder::add(const Pose& laser_pose, const models::LaserSweep& sweep) {
  const models::Placement place(grid().world_from_map.inverse() * laser_pose);
  const models::Scan seen = sweep.scan(sweep.ranges.size());
  Progress& progress = progress_.emplace_back();
  for (const Vec2 end : seen.end_points()) {
    const models::CellIndex cell = grid().index_of(place.point(end));
    bool wall = false;
    for (int i = 0; i < 9; ++i)
      wall = wall || grid().at(models::CellIndex{cell.x + i % 3 - 1, cell.y + i / 3 - 1}) == models::Cell::kOccupied;
    progress.judged += wall || grid().at(cell) == models::Cell::kFree ? 1 : 0;
    progress.agreeing += wall ? 1 : 0;
  }
  mapper_.add(laser_pose, seen);
}

double MapBuilder::agreement(std::size_t scans) const {
  double judged = 0;
  double agreeing = 0;
  for (std::size_t scan = 0; scan < std::min(scans, progress_.size()); ++scan) {
    judged += progress_[scan].judged;
    agreeing += progress_[scan].agreeing;
  }
  return judged > 0 ? agreeing / judged : 1;
}

void MapBuilder::add_results(Json& results) const {
  const Raster<models::Cell>& cells = grid().cells;
  const auto count = [&](models::Cell cell) { return std::count(cells.pixels.begin(), cells.pixels.end(), cell); };
  results["width"] = cells.width;
  results["height"] = cells.height;
  results["resolution_m"] = grid().resolution;
  results["occupied_cells"] = count(models::Cell::kOccupied);
  results["free_area_m2"] = static_cast<double>(count(models::Cell::kFree)) * square(grid().resolution);
  results["agreement"] = agreement();
}

void add_map_outputs(const models::OccupancyGrid& grid, const std::string& name, std::vector<Output>& outputs) {
  outputs.push_back({name + ".yaml", [&grid, name] { return io::to_map_yaml(grid, name + ".pgm"); }});
  outputs.push_back({name + ".pgm", [&grid] { return io::to_map_pgm(grid); }});
}

}  // namespace driftlab::laser_lab
