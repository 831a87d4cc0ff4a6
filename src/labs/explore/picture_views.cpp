#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "labs/explore/picture.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::explore_lab {
namespace {

using scene::Layer;
using scene::Role;
using Colours = scene::Picture::Colours;

template <class Value>
scene::Picture cell_picture(const models::EchoMap& map, const Box& area, Colours colours, Value value) {
  Image values = map.log_odds();
  for (std::size_t i = 0; i < values.pixels.size(); ++i) values.pixels[i] = static_cast<float>(value(i));
  scene::Picture picture = heat_picture(values, area, 0, 1, colours);
  picture.crisp = true;
  return picture;
}

scene::Path arc(const Pose& pose, double radius, double half_angle, scene::Stroke stroke) {
  scene::Path path{{}, stroke};
  for (int i = -20; i <= 20; ++i) path.points.emplace_back(pose * (unit_vector(Angle(half_angle * i / 20)) * radius));
  return path;
}

}  // namespace

SiteViews::SiteViews(const Site& site, const Mission& mission, double time)
    : site_(site),
      mission_(mission),
      time_(time),
      sweep_(std::min(static_cast<std::size_t>(time / Mission::kSweepEvery + 1e-6), mission.moments().size() - 1)),
      mapping_(mission.mapping_after(sweep_ + 1)),
      area_{view_origin(site), view_origin(site) + site.world.size()} {}

scene::World SiteViews::bare(const char* id, const char* caption) const {
  scene::World world =
      world_of(id, {area_.low - Vec2{0, 0.12 * area_.size().y}, area_.high + Vec2{0, 0.16 * area_.size().y}});
  world.caption = caption;
  return world;
}

Layer SiteViews::vehicle(const Mission& mission, Role role) const {
  const auto& moments = mission.moments();
  const double sweeps = std::min(time_ / Mission::kSweepEvery, static_cast<double>(moments.size() - 1));
  const auto last = static_cast<std::size_t>(sweeps);
  const Pose pose =
      Pose{area_.low} * interpolate(moments[last].pose, moments[std::min(last + 1, moments.size() - 1)].pose,
                                    sweeps - std::floor(sweeps));
  const bool own = &mission == &mission_;
  Layer layer{name_of(mission.strategy()), role, own, {{{}, {2, 0.7F}}, {{}, {1.5}, 1}}};
  for (const std::size_t i : spread_indices(last + 1, 1200))
    layer.paths[0].points.emplace_back(area_.low + moments[i].pose.position);
  for (const Vec2 corner :
       {Vec2{0.8, 0}, {0.68, 0.1}, {-0.5, 0.1}, {-0.8, 0.03}, {-0.8, -0.03}, {-0.5, -0.1}, {0.68, -0.1}, {0.8, 0}})
    layer.paths[1].points.emplace_back(pose * corner);
  if (!own) return layer;
  if (site_.has_beams) {
    scene::Path& believed = layer.paths.emplace_back(scene::Path{{}, {1.5, 1, true}});
    for (const std::size_t i : spread_indices(last + 1, 1200))
      believed.points.emplace_back(area_.low + moments[i].believed.position);
  }
  const Pose sonar = pose * Pose{{models::EchoModel::kMount, 0}};
  scene::Path fan = arc(sonar, site_.sonar.range, models::EchoModel::kHalfAngle, {1, 0.5});
  fan.points.insert(fan.points.end(), {sonar.position, fan.points[0]});
  fan.fill = 0.1F;
  layer.paths.insert(layer.paths.end(), {fan, arc(pose, models::HoverDynamics::kLength, kPi, {1, 0.6F, true})});
  return layer;
}

Layer SiteViews::candidates() const {
  Layer layer{"Candidates", Role::kSensor};
  const control::Plan* plan = mission_.plan_at(sweep_);
  if (plan == nullptr) return layer;
  const auto add = [&](const control::SplinePath& path, scene::Stroke stroke) {
    scene::Path& line = layer.paths.emplace_back(scene::Path{{}, stroke});
    for (std::size_t i = 0; i <= 3 * (path.points.size() - 1); ++i)
      line.points.emplace_back(area_.low + path.at(static_cast<double>(i) / 3).at.place);
  };
  for (auto other = plan->others.rbegin(); other != plan->others.rend(); ++other) {
    const double worse = std::clamp(other->appraisal.cost() - plan->winner.appraisal.cost(), 0.0, 1.0);
    if (other->appraisal.fault == 0) add(other->path, {1.75, 0.8F, false, static_cast<std::uint8_t>(1 + 254 * worse)});
  }
  const control::SplinePath& winner = plan->winner.path;
  add(winner, {3.5, 1, false, 1});
  for (std::size_t second = 2; second < winner.points.size(); ++second) {
    const Pose pose = Pose{area_.low} * winner.at(static_cast<double>(second)).at.pose();
    layer.paths.push_back({{pose.position, pose * Vec2{0.5, 0}}, {1.5, 1, false, 1}});
  }
  return layer;
}

Layer SiteViews::start_box() const {
  const models::StartBox& box = mapping_.box;
  Layer layer{"Start box", Role::kSmoothed};
  const Vec2 far{box.wall_x.value_or(box.stern.x + 2 * box.ahead.x),
                 box.wall_y.value_or(box.stern.y + 2 * box.ahead.y)};
  const Vec2 a = area_.low + Vec2{box.stern.x, far.y};
  const Vec2 b = area_.low + Vec2{far.x, box.stern.y};
  layer.paths = {{{a, area_.low + box.stern, b}, kDashed}};
  if (box.wall_x && box.wall_y) layer.paths.push_back({{a, area_.low + far, b}, kDashed});
  return layer;
}

void SiteViews::add_handles(scene::World& world) const {
  world.handles.push_back({"start", area_.low + site_.start.position, "Drag to move the start"});
  world.layers.push_back(
      {.role = Role::kSmoothed, .markers = {{scene::Marker::Shape::kFlag, area_.low + site_.start.position}}});
  if (!site_.is_tank) return;
  world.draw_action = "draw";
  for (std::size_t i = 0; i < site_.obstacles.size(); ++i)
    world.handles.push_back({fmt::format("obstacle-{}", i), site_.obstacles[i].centre(),
                             "Drag to move it, or out of the tank to delete it"});
}

scene::World SiteViews::occupancy(const std::vector<Mission>& missions) const {
  scene::World world =
      bare("occupancy", site_.is_tank ? "Its map: grey is unknown. Drag over the water to draw an obstacle."
                                      : "Its map: grey is unknown.");
  const models::EchoMap& map = mapping_.map;
  world.layers = {
      {.name = "Map", .role = Role::kMap, .pictures = {cell_picture(map, area_, Colours::kShade, [&](std::size_t i) {
                                            return square(models::EchoMap::probability(map.log_odds().pixels[i]));
                                          })}}};
  Layer truth{"Truth", Role::kTruth, site_.is_tank && mission_.strategy().has_value()};
  for (const Box& box : site_.obstacles) truth.paths.push_back(outline(box, {1, 0.6F, true}));
  if (!site_.is_tank) truth.pictures = {grid_picture(site_.world)};
  world.layers.insert(world.layers.end(), {truth, start_box(), candidates()});
  for (std::size_t i = missions.size(); i-- > 0;) world.layers.push_back(vehicle(missions[i], role_of(missions, i)));
  if (mission_.strategy() == control::Strategy::kInformation)
    world.scale = {"Cost above the winner's", "0", "1 or more"};
  world.steerable = !mission_.strategy();
  add_handles(world);
  return world;
}

scene::World SiteViews::truth() const {
  scene::World world = bare("truth", "The true world");
  world.layers = {{.pictures = {grid_picture(site_.world, {area_.low})}}, vehicle(mission_, Role::kEstimate)};
  return world;
}

scene::World SiteViews::sonar() const {
  scene::World world = bare("sonar", "The mean signal of all sweeps");
  const models::EchoMap& map = mapping_.map;
  const auto [low, high] = std::minmax(site_.sonar.water.mean, site_.sonar.object.mean);
  world.layers = {{.pictures = {cell_picture(
                       map, area_, Colours::kSonar, [&, from = low - 0.1, span = high - low + 0.15](std::size_t i) {
                         return map.looks().pixels[i] > 0 ? (map.signals().pixels[i] - from) / span : 0;
                       })}}};
  return world;
}

scene::World SiteViews::entropy() const {
  scene::World world = bare("entropy", "Entropy: violet is none, and yellow a whole bit");
  const models::EchoMap& map = mapping_.map;
  world.layers = {{.pictures = {cell_picture(map, area_, Colours::kHeat,
                                             [&](std::size_t i) { return map.entropies().pixels[i]; })}}};
  return world;
}

}  // namespace driftlab::explore_lab
