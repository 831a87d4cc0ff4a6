#include "labs/sonar/picture_fan.hpp"

#include <fmt/core.h>

namespace driftlab::sonar_lab {
namespace {

/// The view's pixels, about the image's own corner: the apex would move under the user's hand.
ImagePlane fan_canvas(const Subject& subject) {
  return {{-0.5, subject.run.survey().mask.height - 0.5}, subject.run.survey().view.plane().pixel};
}

}  // namespace

scene::World draw_fan(const Subject& subject, std::shared_ptr<const ByteImage> levels) {
  using scene::Role;
  const sonar::Fan& fan = subject.run.survey().view.fan().value();
  const ImagePlane canvas = fan_canvas(subject);
  const Vec2 size{levels->width * canvas.pixel.x, levels->height * canvas.pixel.y};
  const auto at = [&](double range, double bearing) { return canvas.from_pixel(fan.pixel_at(range, bearing)); };
  scene::World world{.id = "fan", .light_table = true, .unit = subject.sequence().unit()};
  world.layers.push_back(
      {.role = Role::kFaint, .pictures = {{std::move(levels), {}, size, scene::Picture::Colours::kSonar}}});

  Box bounds{{}, size};
  scene::Layer outline{"Fan", Role::kEstimate};
  outline.paths.emplace_back();
  for (const Vec2 pixel : fan.outline()) outline.paths[0].points.emplace_back(canvas.from_pixel(pixel));
  outline.paths.push_back(
      {{at(fan.near, fan.opening / 2), at(0, 0), at(fan.near, -fan.opening / 2)}, {1.5, 0.8F, true}});
  outline.markers.push_back({scene::Marker::Shape::kVehicle, at(0, 0), static_cast<float>(fan.axis.radians())});
  for (const scene::Path& path : outline.paths) {
    for (const scene::Point point : path.points) bounds.include(point.vec());
  }
  world.layers.push_back(std::move(outline));
  bounds = bounds.grown(0.03 * bounds.size().norm());
  world.low = bounds.low;
  world.high = bounds.high;
  if (subject.run.survey().view.geometry() != sonar::Geometry::kFan) return world;

  world.handles = {{"apex", at(0, 0), "Drag the sonar's head", true},
                   {"far_range", at(fan.far, 0), "Drag the far range", true},
                   {"near_range", at(std::max(fan.near, 0.06 * fan.far), 0), "Drag the near range", true},
                   {"field_of_view", at((fan.near + fan.far) / 2, -fan.opening / 2), "Drag the edge", true}};
  return world;
}

scene::Grid fan_table(const Subject& subject) {
  const sonar::FrameView& view = subject.run.survey().view;
  const sonar::Fan fan = view.fan().value().reduced(1 / view.reduction());
  const auto range = [&](double pixels) {
    return fmt::format("{:.{}f} {}", pixels * subject.sequence().plane.pixel.y, subject.scaled() ? 2 : 0,
                       subject.sequence().unit());
  };
  scene::Grid table{{"Geometry", view.geometry() == sonar::Geometry::kFan ? "Fan" : "Polar, drawn as a fan"}};
  if (view.geometry() == sonar::Geometry::kFan)
    table.rows.push_back({"", {"Apex: column, row", fmt::format("{:.1f}, {:.1f}", fan.apex.x, fan.apex.y)}});
  table.rows.push_back({"", {"Field of view", fmt::format("{:.1f}°", fan.opening / kDegree)}});
  table.rows.push_back({"", {"Near range", range(fan.near)}});
  table.rows.push_back({"", {"Far range", range(fan.far)}});
  return table;
}

Settings drag_fan(const Subject& subject, const Action& action) {
  const sonar::FrameView& view = subject.run.survey().view;
  if (view.geometry() != sonar::Geometry::kFan) return {};
  const sonar::Fan& fan = view.fan().value();
  const Vec2 pixel = fan_canvas(subject).to_pixel(action.position);
  const auto range = [&](double least, double most) {
    const double length = std::max(std::min(fan.range_of(pixel), most), least) * view.plane().pixel.y;
    return Settings{{action.id, fmt::format("{:.5g}", std::min(length, 20000.0))}};
  };
  if (action.id == "near_range") return range(1, 0.8 * fan.far);
  if (action.id == "far_range") return range(fan.near + 40, HUGE_VAL);
  if (action.id == "field_of_view")
    return {{action.id, fmt::format("{:.1f}", std::max(2 * std::abs(fan.bearing_of(pixel)) / kDegree, 8.0))}};
  if (action.id != "apex") return {};
  const Vec2 apex = sonar::Fan{pixel}.reduced(1 / view.reduction()).apex;
  return {{action.id, fmt::format("{:.1f},{:.1f}", apex.x, apex.y)}};
}

}  // namespace driftlab::sonar_lab
