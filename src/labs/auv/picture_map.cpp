#include <fmt/core.h>

#include "labs/auv/picture.hpp"
#include "labs/sonar/picture.hpp"

namespace driftlab::auv_lab {
namespace {

using scene::Role;
using Shape = scene::Marker::Shape;

scene::Marker vehicle_at(const Pose& pose) {
  return {Shape::kVehicle, pose.position, static_cast<float>(pose.heading.radians()), 0.85F};
}

scene::Layer navigator_layer(const Subject& subject, Navigator navigator) {
  const auto& fixes = subject.mission.fixes();
  scene::Layer layer{look_of(navigator).name, look_of(navigator).role};
  scene::Path path;
  for (std::size_t i = 0; i <= subject.frame; ++i) path.points.emplace_back(fixes[i].poses.at(navigator).position);
  // Between frames it glides, as the true vehicle does.
  const Fix& next = fixes[std::min(subject.frame + 1, fixes.size() - 1)];
  const double gone = (subject.time - subject.fix().time) / std::max(next.time - subject.fix().time, 1e-9);
  const Pose now = interpolate(subject.fix().poses.at(navigator), next.poses.at(navigator), std::min(gone, 1.0));
  path.points.emplace_back(now.position);
  layer.paths.push_back(std::move(path));
  layer.markers.push_back(vehicle_at(now));
  if (navigator == kAdaptive) {
    const Vec2 glide = now.position - subject.fix().poses[kAdaptive].position;
    scene::Dots dots{{}, 3, 0.7F};
    for (const Vec2 particle : subject.fix().particles) dots.points.emplace_back(particle + glide);
    layer.dots.push_back(std::move(dots));
    layer.ellipses = {scene::Ellipse::of_covariance(now.position, subject.fix().covariance, kEllipse95, {1.5F, 0.9F})};
  }
  return layer;
}

scene::Path arrow(Vec2 current, float width) {
  const Vec2 tip = kArrowFoot + current * kArrowScale;
  const Vec2 back = unit_vector(current.direction()) * -std::min(5.0, 0.5 * kArrowScale * current.norm());
  return {{kArrowFoot, tip, {NAN, NAN}, tip + back + back.left() * 0.55, tip, tip + back - back.left() * 0.55},
          {width}};
}

}  // namespace

scene::World draw_map(const Subject& subject) {
  const sim::AuvSurvey& survey = subject.mission.survey();
  scene::World world{.id = "map"};
  world.layers.push_back(sonar_lab::mosaic_layer("Mosaic", subject.mission.mosaic(), subject.frame));
  // Orange and pink tracks would be lost on bronze.
  for (scene::Picture& tile : world.layers[0].pictures) tile.colours = scene::Picture::Colours::kGrey;
  if (const sim::Mud& mud = survey.mud(); mud.radius > 0) {
    scene::Path shore{{}, {1.5, 1, true}};
    for (int i = 0; i <= 48; ++i)
      shore.points.emplace_back(mud.centre + unit_vector(Angle(kTwoPi * i / 48)) * mud.radius);
    world.layers.push_back(
        {.role = Role::kMap, .paths = {shore}, .markers = {{Shape::kLandmark, mud.centre, 0, 0.6F, "Mud"}}});
    world.handles.push_back({"mud", mud.centre, "Smooth mud gives no landmarks. Drag it."});
  }

  // The view holds the whole survey from the start, so that it does not creep.
  Box bounds;
  scene::Layer truth{"Truth", Role::kTruth, true, {{{}, {3.5}}}};
  for (const sim::SurveyMeasurements& read : survey.measurements()) {
    const Vec2 position = survey.moment_at(read.time).pose().position;
    bounds.include(position);
    if (read.time <= subject.time) truth.paths[0].points.emplace_back(position);
  }
  if (const auto& lanes = subject.mission.options().survey.lanes) {
    scene::Layer plan{"Lanes", Role::kSensor};
    for (int lane = 0; lane < lanes->count; ++lane) {
      const double east = lane * lanes->spacing;
      plan.paths.push_back({{Vec2{east, 0}, Vec2{east, lanes->length}}, {1.5, 1, true}});
      bounds.include({east, lanes->length});
    }
    world.layers.push_back(std::move(plan));
  }
  if (const auto& loops = subject.mission.loops()) {
    scene::Layer links{"Loops", Role::kOracle};
    for (std::size_t i = 0; i < subject.fix().loops; ++i) {
      const auto [earlier, later] = loops->loops()[i];
      links.paths.push_back({{loops->poses()[earlier].position, loops->poses()[later].position}, {1.5}});
    }
    world.layers.push_back(std::move(links));
  }
  bounds = bounds.grown(0.8 * survey.sonar().far);
  truth.paths[0].points.emplace_back(subject.now().pose().position);
  truth.markers.push_back(vehicle_at(subject.now().pose()));

  const Vec2 current = subject.now().sea.current;
  truth.paths.push_back(arrow(current, 3.5));
  truth.markers.push_back({Shape::kLandmark, kArrowFoot, 0, 0.5F});
  world.handles.push_back({"current", kArrowFoot + current * kArrowScale,
                           fmt::format("The current is {:.2f} m/s. Drag it.", current.norm())});
  const double reach = std::max(0.35, 1.15 * current.norm()) * kArrowScale;
  bounds.include(kArrowFoot + Vec2{-reach, reach});
  bounds.include(kArrowFoot + Vec2{reach, -reach});
  const Vec2 caption = kArrowFoot + Vec2{-15, current.y > 0 ? -18.0 : 6.0};
  truth.markers.push_back({Shape::kCaption, caption, 0, 1, "Current"});

  world.layers.push_back(navigator_layer(subject, kDeadReckoning));
  for (const scene::Point point : world.layers.back().paths[0].points) bounds.include(point.vec());
  world.layers.push_back(navigator_layer(subject, kStatic));
  world.layers.push_back(std::move(truth));
  world.layers.push_back(navigator_layer(subject, kAdaptive));
  world.layers.back().paths.push_back(arrow({subject.fix().model.current_x, subject.fix().model.current_y}, 2));
  world.low = bounds.low;
  world.high = bounds.high;
  return world;
}

}  // namespace driftlab::auv_lab
