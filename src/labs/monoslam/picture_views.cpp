// The image with its ellipses, the map, and the covariance matrix.

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "labs/monoslam/picture.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/drawing3.hpp"
#include "sim/camera/camera_room.hpp"

namespace driftlab::monoslam_lab {
namespace {

using scene::Layer;
using scene::Role;
using scene::Solid;
using Outcome = monoslam::Measurement::Outcome;

Box square_at(Vec2 pixel, double reach) {
  return Box{image_point(pixel), image_point(pixel)}.grown(reach);
}

/// All the patches in a strip under the image, enlarged, each over the colour of what came of it.
void add_patch_strip(scene::World& world, const std::vector<monoslam::Measurement>& measurements,
                     const std::array<std::size_t, 6>& layer_of) {
  const double side = (world.high.x - world.low.x) / 18.0;
  const Vec2 corner{world.low.x, world.low.y - 1.15 * side};
  world.low.y -= static_cast<float>(1.3 * side);
  for (std::size_t i = 0; i < std::min<std::size_t>(measurements.size(), 18); ++i) {
    const Vec2 low = corner + Vec2{side * static_cast<double>(i), 0};
    const Box place = Box{low, low + Vec2{side, side}}.grown(-0.07 * side);
    Layer& layer = world.layers[layer_of.at(static_cast<std::size_t>(measurements[i].outcome))];
    layer.pictures.push_back(grey_picture(measurements[i].patch, place));
    layer.pictures.back().crisp = true;
    layer.paths.push_back(outline(place, {2}));
  }
}

/// The view has z up. A target that hangs on a wall has its y up, and the user looks at it from the front.
Pose3 view_from_world(const Run& run) {
  return run.from_target() ? Pose3{rotation_by({0, 0, kPi}) * rotation_by({kPi / 2, 0, 0})} : Pose3{};
}

Solid room_outline(const Run& run, const Pose3& view) {
  Solid edges{Role::kFaint, {}, {}, {1, 0.6F}};
  const Eigen::AlignedBox3d room = sim::CameraRoom::bounds();
  for (int edge = 0; edge < 24 && run.footage().source == "room" && run.from_target(); ++edge) {
    const auto corner = [&](int index) {
      return view * room.corner(static_cast<Eigen::AlignedBox3d::CornerType>(index));
    };
    if (const int other = edge / 3 | 1 << (edge % 3); other != edge / 3)
      add_line(edges, {corner(edge / 3), corner(other)});
  }
  return edges;
}

}  // namespace

scene::World camera_view(const Shown& shown) {
  const models::Camera& camera = shown.run.footage().rig.camera;
  scene::World world = image_world("camera", shown.run.image(shown.frame()), camera.width, camera.height);
  const std::size_t base = world.layers.size();
  world.layers.insert(world.layers.end(), {Layer{"Not measured", Role::kMap}, Layer{"New", Role::kOracle},
                                           Layer{"Rejected", Role::kSmoothed}, Layer{"Not found", Role::kBaseline},
                                           Layer{"Found", Role::kEstimate}});
  const std::array layer_of{base, base + 4, base + 3, base + 2, base + 1, base + 1};
  const std::vector<monoslam::Measurement> none;
  const std::vector<monoslam::Measurement>& measurements = shown.now().detail ? shown.now().detail->measurements : none;
  for (const monoslam::Measurement& measurement : measurements) {
    Layer& layer = world.layers[layer_of.at(static_cast<std::size_t>(measurement.outcome))];
    for (const auto& [centre, depth_deviation] : measurement.gates)
      layer.ellipses.push_back(scene::Ellipse::of_covariance(
          image_point(centre), {depth_deviation.xx, -depth_deviation.xy, depth_deviation.yy},
          monoslam::Tracker::kDeviations, {2}));
    if (measurement.outcome != Outcome::kMissed && measurement.outcome != Outcome::kUnmeasured)
      layer.paths.push_back(outline(square_at(measurement.pixel, vision::Patch::kSide / 2.0), {2}));
    const auto named = [&](const DepthBelief& depth) { return depth.id == measurement.id; };
    if (shown.named && std::any_of(shown.now().detail->depths.begin(), shown.now().detail->depths.end(), named))
      layer.markers.push_back({scene::Marker::Shape::kCaption, image_point(measurement.pixel + Vec2{7, 0}), 0, 1,
                               fmt::format("{}", measurement.id)});
  }
  add_patch_strip(world, measurements, layer_of);
  return world;
}

scene::Space map_view(const Shown& shown) {
  const Run& run = shown.run;
  const Pose3 view = view_from_world(run);
  const Pose3& body_from_camera = run.footage().rig.body_from_camera;
  scene::Space space{.id = "map", .caption = "The map, with 3σ ellipsoids. Drag to turn it."};

  // The view grows in steps with the map, so that it does not tremble.
  const std::vector<MapPoint> none;
  const std::vector<MapPoint>& map = shown.now().detail ? shown.now().detail->map : none;
  if (run.footage().source == "room" && run.from_target()) {
    space.focus = point3(view * Vector3d(0, -0.3, -2));
    space.width = 6.6F;
    space.ground = -1.3F;
  } else {
    std::vector<double> reaches{0.7};
    for (const MapPoint& point : map) reaches.push_back(point.segment ? 0.7 : point.position.norm());
    const double reach = std::max(quantile(reaches, 0.8), shown.now().world_from_body.position.norm());
    space.width = static_cast<float>(2.2 * std::pow(1.5, std::ceil(std::log(std::max(reach, 0.7)) / std::log(1.5))));
    space.ground = -space.width / 6;
  }

  Solid vague{Role::kOracle, {}, {}, {1, 0.5}};
  Solid resting{Role::kMap, {}, {}, {1, 0.45F}};
  Solid found{Role::kEstimate, {}, {}, {1.25, 0.9F}};
  const Matrix3d turn = view.rotation.toRotationMatrix();
  for (const MapPoint& point : map) {
    if (point.segment) {
      const auto& [near, far] = *point.segment;
      add_line(vague, {view * near,
                       view * (near + (far - near).normalized() * std::min((far - near).norm(), 0.4 * space.width))});
      continue;
    }
    Solid& solid = point.found ? found : resting;
    add_ellipsoid(solid, view * point.position, turn * point.covariance * turn.transpose(), 3);
    add_gem(solid, view * point.position, 0.005 * space.width);
  }
  Solid target{Role::kTruth};
  for (const std::size_t corner : {0, 1, 2, 0, 2, 3}) {
    if (run.from_target()) target.triangles.push_back(point3(view * run.target()[corner].point));
  }
  space.solids = {room_outline(run, view), vague, resting, found, target};

  if (const auto scored = score(run, shown.estimate, shown.count, fair_alignment(run, shown.estimate))) {
    const models::PathAlignment& fit = scored->truth_from_estimate;
    Solid& truth = space.solids.emplace_back(Solid{Role::kTruth, {}, {}, kDashed});
    for (const std::size_t i : spread_indices(shown.count, 600)) {
      if (const auto& position = scored->truth[i]; position && fit.scale > 0)
        truth.line.push_back(point3(view * (fit.to_from.inverse() * *position / fit.scale)));
    }
  }
  for (auto estimate = run.estimates().rbegin(); estimate != run.estimates().rend(); ++estimate) {
    if (&*estimate != &shown.estimate && !run.from_target()) continue;  // Its scale is its own.
    Solid& path = space.solids.emplace_back(Solid{role_of(run, *estimate), {}, {}, {2}});
    std::vector<Vector3d> points;
    for (const std::size_t i : spread_indices(shown.count, 600))
      points.push_back(view * estimate->moments()[i].world_from_body.position);
    add_line(path, points);
    add_frustum(path, view * estimate->moments()[shown.count - 1].world_from_body * body_from_camera,
                0.05 * space.width);
  }
  return space;
}

scene::World covariance_view(const Shown& shown) {
  const auto& detail = shown.now().detail;
  const double states = detail ? static_cast<double>(detail->states) : 1;
  scene::World world = world_of("covariance", {{0, -1.1 * states}, {states, 0.06 * states}});
  world.unit = "states";
  world.caption = "The camera's states come first, then each landmark's, oldest first";
  world.scale = {"Correlation", "−1", "1", scene::Picture::Colours::kSigned};
  if (!detail) return world;
  const double own = shown.estimate.tracker().filter().body().states();
  world.layers = {{.pictures = {{.levels = detail->correlations,
                                 .low = {0, -states},
                                 .high = {states, 0},
                                 .colours = scene::Picture::Colours::kSigned,
                                 .crisp = true}}},
                  {.name = "Camera", .role = Role::kTruth, .paths = {outline({{0, -own}, {own, 0}})}}};
  return world;
}

}  // namespace driftlab::monoslam_lab
