#include "labs/explore/site.hpp"

#include <fmt/core.h>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/typed_rectangle.hpp"

namespace driftlab::explore_lab {
namespace {

constexpr double kLargestArea = 10000;  // m²

models::OccupancyGrid loaded_world(const io::InputFiles& files) {
  const io::SortedFiles sorted(files, {io::FileKind::kRosMap});
  const auto maps = sorted.all(io::FileKind::kRosMap);
  if (maps.empty())
    throw InputError(files[0]->name(), "it is not the YAML file of a ROS map",
                     "Load a map's YAML file and its image together");
  const auto& file = maps[0]->file;
  const models::OccupancyGrid map = io::read_ros_map(maps[0]->yaml.value(), files);
  if (map.size().x * map.size().y > 25 * kLargestArea)
    throw InputError(file->name(), fmt::format("the map is {:.0f} by {:.0f} m", map.size().x, map.size().y),
                     "Crop it to a hectare");
  models::OccupancyGrid world = sim::tank_of_map(map);
  if (world.size().x * world.size().y > kLargestArea)
    throw InputError(file->name(),
                     fmt::format("its free space spans {:.0f} by {:.0f} m", world.size().x, world.size().y),
                     "Crop it to a hectare");
  return world;
}

/// In the largest stretch of open water, as near to the map's lower left as there is room, and facing that way.
Pose corner_start(const models::OccupancyGrid& world, const Image& distances) {
  ByteImage done(distances.width, distances.height);
  std::vector<models::CellIndex> largest;
  for (int y = 0; y < distances.height; ++y) {
    for (int x = 0; x < distances.width; ++x) {
      if (distances.at(x, y) < control::kStartRoom + sim::kTankCell || done.at(x, y) != 0) continue;
      const std::vector<models::CellIndex> region = sim::reachable_cells(distances, {x, y}, kPassable);
      for (const models::CellIndex cell : region) done.at(cell.x, cell.y) = 1;
      if (region.size() > largest.size()) largest = region;
    }
  }
  std::erase_if(largest, [&](models::CellIndex cell) {
    return distances.at(cell.x, cell.y) < control::kStartRoom + sim::kTankCell;
  });
  if (largest.empty())
    throw InputError("the map",
                     fmt::format("it has no free circle of {:.1f} m across for the vehicle to start in",
                                 2 * (control::kStartRoom + sim::kTankCell)),
                     "Check its resolution, negate and free_thresh");
  const auto nearer = [](models::CellIndex a, models::CellIndex b) { return a.x + a.y < b.x + b.y; };
  return {world.centre_of(*std::min_element(largest.begin(), largest.end(), nearer)), Angle(-0.75 * kPi)};
}

void check_start(const models::OccupancyGrid& world, const Image& distances, const Pose& start) {
  const models::CellIndex cell = world.index_of(start.position);
  const Vec2 place = world.world_from_map * start.position;
  const std::string name = fmt::format("the start at {:.1f}, {:.1f}", place.x, place.y);
  constexpr const char* kRemedy = "Move it, or the obstacle, so that it has room to turn";
  if (!world.contains(cell)) throw InputError(name, "it is outside the water", "Move it inside");
  if (world.at(cell) != models::Cell::kFree) throw InputError(name, "it is inside an obstacle", kRemedy);
  if (distances.at(cell.x, cell.y) < control::kStartRoom)
    throw InputError(name,
                     fmt::format("it is {:.1f} m from a wall, and the vehicle needs {} m", distances.at(cell.x, cell.y),
                                 control::kStartRoom),
                     kRemedy);
}

}  // namespace

std::vector<Box> parse_obstacles(const std::string& text) {
  std::vector<Box> boxes;
  if (text == "none") return boxes;
  for (const std::string_view part : io::split(text, ';'))
    boxes.push_back(parse_rectangle("obstacles", part, "several with semicolons between, or none, or random"));
  if (boxes.size() > kMostObstacles)
    throw InputError("parameter obstacles", fmt::format("there are over {}", kMostObstacles), "Delete some");
  return boxes;
}

std::string format_obstacles(const std::vector<Box>& obstacles) {
  std::string text;
  for (const Box& box : obstacles) (text += text.empty() ? "" : ";") += format_rectangle(box);
  return text.empty() ? "none" : text;
}

Site::Site(const Setup& setup) : is_tank(setup.files.empty()) {
  const Parameters& p = setup.parameters;
  const Vec2 size{p.number("tank_length"), p.number("tank_width")};
  if (is_tank)
    obstacles = p.text("obstacles") == "random" ? sim::random_obstacles(size, setup.seed)
                                                : parse_obstacles(p.text("obstacles"));
  world = is_tank ? sim::tank_grid(size, obstacles) : loaded_world(setup.files);
  const Image distances = models::distance_field(world);
  const Pose map_from_world = world.world_from_map.inverse();
  if (p.text("start") != "corner") {
    start = map_from_world * pose_of(p, "start");
  } else {
    start = is_tank ? map_from_world * Pose{{1.85, 1.85}, Angle(-0.75 * kPi)} : corner_start(world, distances);
  }
  check_start(world, distances, start);

  has_beams = p.text("sonar") == "beams";
  sonar = {p.number("range"),
           {p.number("water_mean"), p.number("water_deviation")},
           {p.number("object_mean"), p.number("object_deviation")}};
  std::vector<models::CellIndex> places = sim::reachable_cells(distances, world.index_of(start.position), kPassable);
  std::erase_if(places, [&](models::CellIndex cell) {
    return distances.at(cell.x, cell.y) < control::kTurningRoom + sim::kTankCell / 2;
  });
  observable = sim::observable_cells(world, places, sonar.range);
  for (std::size_t i = 0; i < observable.pixels.size(); ++i) {
    const bool water = world.cells.pixels[i] == models::Cell::kFree;
    observable_count += observable.pixels[i];
    water_count += water ? 1 : 0;
    hidden_area += water && observable.pixels[i] == 0 ? square(sim::kTankCell) : 0;
  }
}

}  // namespace driftlab::explore_lab
