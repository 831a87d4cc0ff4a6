#include "labs/auv/picture.hpp"
#include "labs/sonar/picture.hpp"

namespace driftlab::auv_lab {
namespace {

using Eigen::Vector3d;
using scene::Point3;
using scene::Role;

/// At its true size the vehicle would be a speck beside its sonar's range.
constexpr double kEnlargement = 7;

/// From north, east and down, with the seabed at a height of 0.
Point3 seen(const Vector3d& position) {
  return {static_cast<float>(position.y()), static_cast<float>(position.x()),
          static_cast<float>(sim::AuvSurvey::kSeabedDepth - position.z())};
}

Point3 on_seabed(Vec2 position) {
  return {static_cast<float>(position.x), static_cast<float>(position.y), 0};
}

/// Corners are in the body's axes, in metres.
void add_quad(scene::Solid& solid, const models::AuvState& state, const std::array<Vector3d, 4>& corners) {
  for (const std::size_t i : {0, 1, 2, 0, 2, 3}) {
    solid.triangles.push_back(seen(state.position + state.world_from_body * corners.at(i) * kEnlargement));
  }
}

Vector3d outwards(double angle) {
  return {0, std::cos(angle), std::sin(angle)};
}

scene::Solid hull(const models::AuvState& state) {
  constexpr int kSides = 12;
  // Along the axis, and the radius there.
  constexpr std::array<Vec2, 10> kProfile{{{0.8, 0},
                                           {0.785, 0.04},
                                           {0.74, 0.07},
                                           {0.66, 0.09},
                                           {0.55, 0.095},
                                           {0.25, 0.095},
                                           {-0.05, 0.095},
                                           {-0.35, 0.095},
                                           {-0.58, 0.07},
                                           {-0.8, 0.015}}};
  scene::Solid solid{Role::kBaseline};
  const auto at = [&](std::size_t ring, int side) -> Vector3d {
    return Vector3d(kProfile.at(ring).x, 0, 0) + kProfile.at(ring).y * outwards(kTwoPi * side / kSides);
  };
  for (std::size_t ring = 1; ring < kProfile.size(); ++ring) {
    for (int side = 0; side < kSides; ++side) {
      add_quad(solid, state, {at(ring - 1, side), at(ring, side), at(ring, side + 1), at(ring - 1, side + 1)});
    }
  }
  return solid;
}

/// Four fins at their angles, a mast, and the propeller.
scene::Solid fittings(const sim::SurveyMoment& now) {
  scene::Solid solid{Role::kMap};
  for (int fin = 0; fin < 4; ++fin) {
    const Vector3d out = outwards(fin * kPi / 2);
    const Vector3d chord = fin % 2 == 0 ? Vector3d(-1, 0, now.controls.elevator) : Vector3d(-1, now.controls.rudder, 0);
    const Vector3d root = Vector3d(-0.6, 0, 0) + 0.05 * out;
    add_quad(solid, now.state,
             {root, root + 0.15 * chord, root + 0.14 * out + 0.15 * chord, root + 0.14 * out + 0.07 * chord});
  }
  add_quad(solid, now.state, {{{0.05, 0, -0.09}, {-0.08, 0, -0.09}, {-0.08, 0, -0.19}, {-0.02, 0, -0.19}}});
  for (int blade = 0; blade < 3; ++blade) {
    const double angle = 1.3 * now.time + blade * kTwoPi / 3;
    const Vector3d hub(-0.81, 0, 0);
    add_quad(
        solid, now.state,
        {hub, hub + 0.06 * outwards(angle - 0.4), hub + 0.08 * outwards(angle), hub + 0.06 * outwards(angle + 0.4)});
  }
  return solid;
}

/// Where the sonar looks, and a plumb line.
scene::Solid beam(const sim::SurveyMoment& now, const sim::FanSonar& sonar) {
  const Pose pose = now.pose();
  const Point3 head = seen(now.state.position);
  const auto edge = [&](double range, double across) {
    return on_seabed(pose * (unit_vector(Angle(across * sonar.aperture)) * range));
  };
  scene::Solid solid{.role = Role::kEstimate, .line = {on_seabed(pose.position), head}, .stroke = {1.25}};
  for (int i = -12; i <= 12; ++i) solid.line.push_back(edge(sonar.far, i / 24.0));
  solid.line.push_back(head);
  return solid;
}

}  // namespace

scene::Space draw_vehicle(const Subject& subject) {
  const sim::SurveyMoment& now = subject.now();
  const sim::AuvSurvey& survey = subject.mission.survey();
  scene::Solid wake{.role = Role::kTruth, .stroke = {2}};
  for (int back = 120; back >= 0; --back)
    wake.line.push_back(seen(survey.moment_at(now.time - 0.5 * back).state.position));
  Point3 focus = on_seabed(now.pose() * Vec2{6, 0});
  focus.z = 3;
  return {.id = "vehicle",
          .caption = "Drawn seven times its size. Drag to turn.",
          .focus = focus,
          .width = 42,
          .pictures = sonar_lab::mosaic_layer("", subject.mission.mosaic(), subject.frame).pictures,
          .solids = {wake, beam(now, survey.sonar()), hull(now.state), fittings(now)}};
}

}  // namespace driftlab::auv_lab
