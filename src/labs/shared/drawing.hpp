#pragma once

// Pieces of scenes that several labs draw.

#include <functional>
#include <limits>
#include <optional>

#include "driftlab/models/range/occupancy_grid.hpp"
#include "lab/scene.hpp"

namespace driftlab {

/// A point with this in it leaves a gap in a line.
inline constexpr double kGap = std::numeric_limits<double>::quiet_NaN();
inline constexpr scene::Stroke kDashed{1.5, 1, true};

/// Offers these tabs, and picks the one asked for or else the first.
void choose_tab(scene::Scene& scene, const scene::View& view, std::vector<std::string> tabs);

scene::World world_of(std::string id, const Box& bounds);
scene::Marker vehicle_marker(const Pose& pose, float size = 1, std::string label = "");
scene::Path outline(const Box& box, scene::Stroke stroke = {}, float fill = 0);

/// Two knobs: `id` moves a pose, and `id` + "-heading", `reach` ahead of it, turns it.
void add_pose_knobs(scene::World& world, const std::string& id, const Pose& pose, double reach,
                    const std::string& what);
/// The pose after `action`, if that came from one of its knobs.
std::optional<Pose> dragged_pose(const std::string& id, const Pose& pose, const std::string& action, Vec2 to);

/// Walls solid and the unknown pale, in its layer's colour. It is placed by `view_from_map`.
scene::Picture grid_picture(const models::OccupancyGrid& grid, const Pose& view_from_map = {});
/// The box that the grid's known cells fill there.
Box known_bounds(const models::OccupancyGrid& grid, const Pose& view_from_map = {});

/// `values` has its lowest row first, and covers `area`. `low` gets the first colour and `high` the last; NaN gets
/// none.
scene::Picture heat_picture(const Image& values, const Box& area, double low, double high,
                            scene::Picture::Colours colours = scene::Picture::Colours::kHeat);

/// With `point(i)` for each i below `count`.
scene::Series series_of(std::string name, scene::Role role, std::size_t count,
                        const std::function<Vec2(std::size_t)>& point, scene::Stroke stroke = {});
/// Of y = function(x).
scene::Series curve_of(std::string name, scene::Role role, double low, double high,
                       const std::function<double(double)>& function, scene::Stroke stroke = {});
/// As a density: its area is the share of the values that lie from `low` to `high`.
scene::Series histogram_of(std::string name, scene::Role role, const std::vector<double>& values, double low,
                           double high, std::size_t bins);

/// A plot whose x is the timeline's.
scene::Plot timed_plot(std::string title, std::string unit, double duration, std::string x_label = "time (s)");
/// One whose x is something else.
scene::Plot plain_plot(std::string title, std::string unit, std::string x_label, double low, double high);

}  // namespace driftlab
