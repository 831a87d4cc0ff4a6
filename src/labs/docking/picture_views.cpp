// The views that the docking lab shares with its vision trial and with the boom lab.

#include <fmt/core.h>

#include "labs/docking/picture.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/drawing3.hpp"

namespace driftlab::docking_lab {

using scene::Layer;
using scene::Role;

scene::World finding_view(const ColourImage& image, const vision::Finding& finding) {
  scene::World world = image_world("camera", {}, image.width, image.height);
  ByteImage levels(3 * image.width, image.height);
  for (std::size_t i = 0; i < levels.pixels.size(); ++i) levels.pixels[i] = image.pixels[i / 3][i % 3];
  if (!image.empty())
    world.layers.push_back({.pictures = {{std::make_shared<const ByteImage>(std::move(levels)), world.low, world.high,
                                          scene::Picture::Colours::kRgb}}});
  Layer keypoints{"FAST keypoints", Role::kSmoothed, true, {}, {{{}, 4, 0.9F}}};
  Layer detector{"Detector", Role::kTruth, true, {{{}, {2.5}}}, {{{}, 6, 1}}};
  Layer tracker{"Tracker", Role::kOracle};
  if (const auto& detection = finding.detection) {
    for (const Vec2 point : detection->keypoints) keypoints.dots[0].points.emplace_back(image_point(point));
    for (const Vec2 point : detection->inliers) detector.dots[0].points.emplace_back(image_point(point));
    for (std::size_t i = 0; i < 5 && detection->outline; ++i)
      detector.paths[0].points.emplace_back(image_point(detection->outline->at(i % 4)));
  }
  if (finding.box && finding.tracked)
    tracker.paths = {outline({image_point(finding.box->low), image_point(finding.box->high)}, {3})};
  world.layers.insert(world.layers.end(), {keypoints, detector, tracker});
  return world;
}

scene::World CameraPainter::view(const Look& look) const {
  if (last_ && last_->first.time == look.shot.time) return last_->second;
  scene::World world = finding_view(sim::render_water(look.shot), look.finding);
  const double middle = (models::BoatCamera::kWidth - 1) / 2.0;
  world.layers.push_back(
      {.role = Role::kTruth, .paths = {{{{middle, 0}, {middle, -models::BoatCamera::kHeight}}, {1, 0.6F, true}}}});
  if (look.finding.box && look.sight && look.sight->depth) {
    world.layers.back().markers = {{scene::Marker::Shape::kCaption, image_point(look.finding.box->low - Vec2{0, 4}), 0,
                                    1, fmt::format("{:.1f} m", *look.sight->depth)}};
  }
  return last_.emplace(look.shot, world).second;
}

void add_hull(Layer& layer, const Pose& pose) {
  scene::Path hull{{}, {2}, 0.25};
  for (int i = 0; i <= 24; ++i)
    hull.points.emplace_back(pose * (unit_vector(Angle(kTwoPi * i / 24)) * models::BoatModel::kRadius));
  layer.paths.push_back(hull);
  layer.markers.push_back(vehicle_marker(pose, 0.9F));
}

}  // namespace driftlab::docking_lab
