#include "labs/shared/drawing.hpp"

#include <utility>

namespace driftlab {

void choose_tab(scene::Scene& scene, const scene::View& view, std::vector<std::string> tabs) {
  scene.tab = std::count(tabs.begin(), tabs.end(), view.tab) > 0 ? view.tab : tabs.front();
  scene.tabs = std::move(tabs);
}

scene::World world_of(std::string id, const Box& bounds) {
  return {.id = std::move(id), .low = bounds.low, .high = bounds.high};
}

scene::Marker vehicle_marker(const Pose& pose, float size, std::string label) {
  return {scene::Marker::Shape::kVehicle, pose.position, static_cast<float>(pose.heading.radians()), size,
          std::move(label)};
}

scene::Path outline(const Box& box, scene::Stroke stroke, float fill) {
  return {{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low}, stroke, fill};
}

void add_pose_knobs(scene::World& world, const std::string& id, const Pose& pose, double reach,
                    const std::string& what) {
  const Vec2 tip = pose * Vec2{reach, 0};
  world.layers.push_back({.role = scene::Role::kSensor, .paths = {{{pose.position, tip}, kDashed}}});
  world.handles.push_back({id + "-heading", tip, "Drag to turn " + what, true});
  world.handles.push_back({id, pose.position, "Drag to move " + what, true});
}

std::optional<Pose> dragged_pose(const std::string& id, const Pose& pose, const std::string& action, Vec2 to) {
  if (action == id) return Pose{to, pose.heading};
  if (action == id + "-heading") return Pose{pose.position, (to - pose.position).direction()};
  return std::nullopt;
}

scene::Picture grid_picture(const models::OccupancyGrid& grid, const Pose& view_from_map) {
  // A large map is shown smaller, where a block of cells counts as its darkest, so that no wall is lost.
  constexpr std::array<std::uint8_t, 3> kLevels{26, 0, 255};
  const int block = (std::max(grid.cells.width, grid.cells.height) - 1) / 2048 + 1;
  ByteImage levels((grid.cells.width - 1) / block + 1, (grid.cells.height - 1) / block + 1);
  for (int y = 0; y < grid.cells.height; ++y) {
    for (int x = 0; x < grid.cells.width; ++x) {
      std::uint8_t& level = levels.at(block == 1 ? x : x / block, levels.height - 1 - y / block);
      level = std::max(level, kLevels[static_cast<std::size_t>(grid.cells.at(x, y))]);
    }
  }
  const Vec2 size = Vec2{1.0 * levels.width, 1.0 * levels.height} * (block * grid.resolution);
  return {.levels = std::make_shared<const ByteImage>(std::move(levels)),
          .low = view_from_map.position,
          .high = view_from_map.position + size,
          .colours = scene::Picture::Colours::kShade,
          .angle = static_cast<float>(view_from_map.heading.radians())};
}

Box known_bounds(const models::OccupancyGrid& grid, const Pose& view_from_map) {
  Box bounds;
  for (int y = 0; y < grid.cells.height; ++y) {
    const auto row = grid.cells.row(y);
    const auto known = [](models::Cell cell) { return cell != models::Cell::kUnknown; };
    const auto first = std::find_if(row.begin(), row.end(), known);
    if (first == row.end()) continue;
    bounds.include(view_from_map * grid.centre_of({static_cast<int>(first - row.begin()), y}));
    bounds.include(
        view_from_map *
        grid.centre_of({static_cast<int>(row.rend() - std::find_if(row.rbegin(), row.rend(), known)) - 1, y}));
  }
  if (bounds.empty()) bounds = {view_from_map.position, view_from_map * grid.size()};
  return bounds;
}

scene::Picture heat_picture(const Image& values, const Box& area, double low, double high,
                            scene::Picture::Colours colours) {
  ByteImage levels(values.width, values.height);
  const double per_unit = 254 / std::max(high - low, 1e-30);
  for (int y = 0; y < values.height; ++y) {
    for (int x = 0; x < values.width; ++x) {
      const float value = values.at(x, y);
      if (!std::isnan(value))
        levels.at(x, values.height - 1 - y) =
            static_cast<std::uint8_t>(1 + std::clamp((value - low) * per_unit, 0.0, 254.0));
    }
  }
  return {std::make_shared<const ByteImage>(std::move(levels)), area.low, area.high, colours};
}

scene::Series series_of(std::string name, scene::Role role, std::size_t count,
                        const std::function<Vec2(std::size_t)>& point, scene::Stroke stroke) {
  scene::Series series{std::move(name), role, {{}, stroke}};
  series.path.points.reserve(count);
  for (std::size_t i = 0; i < count; ++i) series.path.points.emplace_back(point(i));
  return series;
}

scene::Series curve_of(std::string name, scene::Role role, double low, double high,
                       const std::function<double(double)>& function, scene::Stroke stroke) {
  constexpr std::size_t kPoints = 601;
  const auto point = [&](std::size_t i) {
    const double x = low + (high - low) * static_cast<double>(i) / (kPoints - 1);
    return Vec2{x, function(x)};
  };
  return series_of(std::move(name), role, kPoints, point, stroke);
}

scene::Series histogram_of(std::string name, scene::Role role, const std::vector<double>& values, double low,
                           double high, std::size_t bins) {
  const double width = (high - low) / static_cast<double>(bins);
  std::vector<double> heights(bins);
  for (const double value : values) {
    if (value >= low && value <= high)
      heights[std::min(static_cast<std::size_t>((value - low) / width), bins - 1)] +=
          1 / (width * static_cast<double>(values.size()));
  }
  scene::Series series = series_of(std::move(name), role, bins, [&](std::size_t i) {
    return Vec2{low + width * (static_cast<double>(i) + 0.5), heights[i]};
  });
  series.style = scene::Series::Style::kBars;
  return series;
}

scene::Plot timed_plot(std::string title, std::string unit, double duration, std::string x_label) {
  return {.title = std::move(title),
          .x_label = std::move(x_label),
          .y_label = std::move(unit),
          .x_high = static_cast<float>(std::max(duration, 1e-3))};
}

scene::Plot plain_plot(std::string title, std::string unit, std::string x_label, double low, double high) {
  return {.title = std::move(title),
          .x_label = std::move(x_label),
          .y_label = std::move(unit),
          .x_low = static_cast<float>(low),
          .x_high = static_cast<float>(high),
          .on_timeline = false};
}

}  // namespace driftlab
