#include "driftlab/core/statistics.hpp"
#include "labs/sonar/picture.hpp"

namespace driftlab::sonar_lab {
namespace {

using scene::Role;
using Shape = scene::Marker::Shape;

/// A line through the first `count` of them, thinned to what a screen can show.
template <class Position>
scene::Path path_of(std::size_t count, scene::Stroke stroke, Position position) {
  scene::Path path{{}, stroke};
  for (const std::size_t i : spread_indices(count, 3000)) path.points.emplace_back(position(i));
  return path;
}

scene::Layer track_layer(const std::string& name, Role role, const std::vector<Pose>& poses, std::size_t frame,
                         scene::Stroke stroke, const Pose& placed = {}) {
  return {.name = name,
          .role = role,
          .paths = {path_of(frame + 1, stroke, [&](std::size_t i) { return placed * poses[i].position; })}};
}

void add_navigation(const Subject& subject, std::size_t frame, scene::World& world) {
  const sonar::SurveyLine& line = *subject.line;
  const Trajectory& track = line.navigation().track;
  const std::size_t ping = line.last_ping(frame);
  world.layers.push_back(mosaic_layer("Mosaic", line.map(), frame));
  scene::Layer landmarks{"Landmarks", Role::kEstimate};
  const auto& all = line.landmarks();
  const auto seen =
      std::partition_point(all.begin(), all.end(), [&](const sonar::Landmark& l) { return l.frame <= frame; });
  // The latest few hundred: more would bury the mosaic.
  for (auto landmark = seen - std::min<std::ptrdiff_t>(seen - all.begin(), 400); landmark != seen; ++landmark) {
    landmarks.markers.push_back({Shape::kLandmark, landmark->position, 0, 0.45F});
  }
  world.layers.push_back(std::move(landmarks));
  const Pose& now = track[ping].pose;
  world.layers.push_back({.name = "Navigation",
                          .role = Role::kTruth,
                          .paths = {path_of(ping + 1, {2}, [&](std::size_t i) { return track[i].pose.position; })},
                          .markers = {{Shape::kVehicle, now.position, static_cast<float>(now.heading.radians())}}});
  world.unit = std::string("m");  // Assigning the literal draws a false warning from GCC 12.
  world.focus = now.position;
  world.focus_width = static_cast<float>(1.1 * line.waterfall().width() * line.waterfall().metres_per_column());
}

/// The fused track has its own axes if the reference has. It is drawn from where the sonar's track starts.
void add_fusion(const Subject& subject, std::size_t frame, Angle ahead, scene::World& world) {
  const sonar::Fusion& fusion = subject.run.fusion();
  const Pose back = fusion.poses[0].inverse();
  const double to_unit = subject.scaled() ? 1 : 1 / fusion.metres_per_unit;
  const auto placed = [&](Vec2 position) { return rotated(back * position, ahead) * to_unit; };
  const sonar::Reference& reference = subject.run.reference().value();
  if (reference.has_positions()) {
    const auto position = [&](std::size_t i) { return placed(reference.frames[i].position.value_or(Vec2{NAN, NAN})); };
    world.layers.push_back({.name = "Reference", .role = Role::kOracle, .paths = {path_of(frame + 1, {2}, position)}});
  }
  const auto position = [&](std::size_t i) { return placed(fusion.poses[i].position); };
  world.layers.push_back({.name = "Fused", .role = Role::kSmoothed, .paths = {path_of(frame + 1, {2}, position)}});
}

void add_loops(const Subject& subject, std::size_t frame, scene::World& world) {
  const sonar::Pipeline& run = subject.run;
  const std::vector<Pose>& poses = run.odometer().chain().poses();
  world.layers.push_back(mosaic_layer("Mosaic before closing", run.open_mosaic(), frame));
  world.layers.back().shown = false;
  world.layers.push_back(track_layer("Before closing", Role::kRival, run.open_track(), frame, {2, 1, true}));
  scene::Layer loops{"Loops", Role::kOracle};
  for (const auto [earlier, later] : run.closer().value().loops()) {
    if (later <= frame) loops.paths.push_back({{poses[earlier].position, poses[later].position}, {3}});
  }
  world.layers.push_back(std::move(loops));
}

/// Of the latest step, about where it ends, at 95%.
scene::Ellipse step_ellipse(const sonar::StepChain& chain, std::size_t frame) {
  const Eigen::Matrix3d& c = chain.steps()[frame].motion.covariance;
  const Covariance2 turned = Covariance2{c(0, 0), c(0, 1), c(1, 1)}.turned(chain.poses()[frame - 1].heading);
  return scene::Ellipse::of_covariance(chain.poses()[frame].position, turned, kEllipse95, {1.5});
}

void add_odometry(const Subject& subject, std::size_t frame, scene::World& world) {
  const sonar::Pipeline& run = subject.run;
  const io::FrameSequence& sequence = run.sequence();
  const sonar::StepChain& chain = run.odometer().chain();
  const Angle ahead = subject.run.ahead();
  const Pose& now = chain.poses()[frame];
  world.layers.push_back(mosaic_layer("Mosaic", run.mosaic(), frame));
  if (!run.open_track().empty()) add_loops(subject, frame, world);
  world.layers.push_back(
      track_layer(method_name(run.baseline().method()), Role::kBaseline, run.baseline().chain().poses(), frame, {2}));
  if (run.reference()) add_fusion(subject, frame, ahead, world);
  if (!sequence.truth.empty()) world.layers.push_back(track_layer("Truth", Role::kTruth, sequence.truth, frame, {4}));

  scene::Layer estimate =
      track_layer(method_name(run.odometer().method()), Role::kEstimate, chain.poses(), frame, {2.5});
  estimate.markers.push_back(
      {Shape::kVehicle, now.position, static_cast<float>((now.heading + ahead.radians()).radians())});
  if (frame > 0 && run.survey().direct()) estimate.ellipses.push_back(step_ellipse(chain, frame));
  world.layers.push_back(std::move(estimate));
  scene::Layer bridged{"Bridged", Role::kSmoothed};
  for (std::size_t i = 1; i <= frame; ++i) {
    if (chain.steps()[i].kind == sonar::StepChain::Kind::kMeasured) continue;
    bridged.markers.push_back({Shape::kLandmark, chain.poses()[i].position, 0, 0.6F});
  }
  if (!bridged.markers.empty()) world.layers.push_back(std::move(bridged));

  const Vec2 pixel = run.survey().view.plane().pixel;
  const Vec2 size{run.survey().mask.width * pixel.x, run.survey().mask.height * pixel.y};
  world.unit = sequence.unit();
  world.focus = now.position;
  world.focus_width = static_cast<float>(1.15 * std::max(size.x, size.y));
}

}  // namespace

scene::Layer mosaic_layer(const std::string& name, const sonar::Mosaic& mosaic, std::size_t frame) {
  scene::Layer layer{name, Role::kSensor};
  for (auto& [area, levels] : mosaic.tiles(static_cast<std::uint32_t>(frame))) {
    layer.pictures.push_back({std::move(levels), area.low, area.high, scene::Picture::Colours::kSonar});
  }
  return layer;
}

scene::World draw_map(const Subject& subject, std::size_t frame) {
  scene::World world{.id = "map"};
  const bool navigated = subject.line != nullptr && subject.line->placed();
  if (navigated) {
    add_navigation(subject, frame, world);
  } else {
    add_odometry(subject, frame, world);
  }
  Box bounds = (navigated ? subject.line->map() : subject.run.mosaic()).bounds();
  if (bounds.empty()) bounds = Box{world.focus.vec(), world.focus.vec()}.grown(world.focus_width / 2);
  for (const scene::Layer& layer : world.layers) {
    for (const scene::Path& path : layer.paths) {
      for (const scene::Point point : path.points) bounds.include(point.vec());
    }
  }
  world.low = bounds.low;
  world.high = bounds.high;
  // A long line is a sliver when it is seen whole.
  world.prefer_close_up = std::max(bounds.size().x, bounds.size().y) > 3.5 * world.focus_width;
  return world;
}

}  // namespace driftlab::sonar_lab
