#include "sim/boats/water_view.hpp"

#include "driftlab/models/vehicle/boat_model.hpp"
#include "sim/boats/backdrop.hpp"

namespace driftlab::sim {
namespace {

using Colour = WaterRow::Colour;
using Eigen::Vector3f;

/// The panels' levels below this are the hull, and those above it the cube.
constexpr float kHull = 20;

struct Scenery {
  PanelRenderer renderer{
      models::Camera{models::BoatCamera::kWidth,
                     models::BoatCamera::kHeight,
                     {models::BoatCamera::kFocal, models::BoatCamera::kFocal},
                     {(models::BoatCamera::kWidth - 1) / 2.0, (models::BoatCamera::kHeight - 1) / 2.0}}};
  std::shared_ptr<const PanelTexture> face;
  std::shared_ptr<const PanelTexture> hull = std::make_shared<PanelTexture>(Image(1, 1, kHull / 2));
  Shore shore;

  Scenery() {
    Random random(5);
    Image pattern(160, 128, 190);
    for (int patch = 0; patch < 60; ++patch) {
      const int width = 14 + static_cast<int>(random.index(26));
      const int height = 14 + static_cast<int>(random.index(22));
      const int left = 5 + static_cast<int>(random.index(150 - width));
      const int top = 5 + static_cast<int>(random.index(118 - height));
      const auto level = static_cast<float>(60 + 65 * (patch % 4));
      for (int y = top; y < top + height; ++y) std::fill_n(&pattern.at(left, y), width, level);
    }
    face = std::make_shared<PanelTexture>(pattern);
    shore = Shore(random);
  }
};

const Scenery& scenery() {
  static const Scenery kScenery;
  return kScenery;
}

/// From dark brown to light orange: one hue, so that brightness carries the pattern and colour the outline.
Colour paint_of(float level) {
  const float share = level / 255;
  return level < kHull ? Colour(38, 46, 62)
                       : Colour(45 + 210 * share, 12 + 135 * share * share + 18 * share, 6 + 34 * share);
}

void add_sides(std::vector<Panel>& panels, const Pose3& boat, double side, double low, double high,
               const std::shared_ptr<const PanelTexture>& texture) {
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Pose3 turned = boat * Pose3{rotation_by({0, 0, quarter * kPi / 2})};
    panels.push_back({turned * Vector3d(side / 2, -side / 2, high), turned.rotation * Vector3d(0, side, 0),
                      turned.rotation * Vector3d(0, 0, low - high), texture});
  }
}

}  // namespace

ColourImage render_water(const WaterShot& shot) {
  const Scenery& fixed = scenery();
  Matrix3d boat_from_camera;
  boat_from_camera << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  const Pose3 camera = shot.world_from_boat *
                       Pose3{Quaterniond(boat_from_camera), {-models::BoatCamera::kAft, 0, models::BoatCamera::kAbove}};
  const double base = models::BoatCamera::kAbove - models::BoatCamera::kCubeHeight / 2;
  std::vector<Panel> panels;
  for (const Pose3& boat : shot.others) {
    add_sides(panels, boat, models::BoatCamera::kCubeSide, base, base + models::BoatCamera::kCubeHeight, fixed.face);
    add_sides(panels, boat, 1.4 * models::BoatModel::kRadius, 0, base, fixed.hull);
  }
  const Image shades = fixed.renderer.shades(panels, camera);

  const Backdrop backdrop(fixed.shore, camera.position, Angle(Random(shot.seed, 30).uniform(0, kTwoPi)), shot.time,
                          shot.on_land);
  const Eigen::Matrix3f turn = camera.rotation.toRotationMatrix().cast<float>();
  Random random(shot.seed, 1000 + static_cast<std::uint64_t>(std::abs(shot.time) * 1000));
  ColourImage image(shades.width, shades.height);
  std::vector<int> waterline(image.width, -1);  // the lowest row of a boat in each column
  simd::LaneRandom noise(random);
  WaterRow row;
  for (int y = 0; y < image.height; ++y) {
    const Vector3f leftmost(static_cast<float>(-(image.width - 1) / 2.0),
                            static_cast<float>(y - (image.height - 1) / 2.0), models::BoatCamera::kFocal);
    backdrop.paint(turn * leftmost, turn.col(0), row);
    for (int x = 0; x < image.width; ++x) {
      if (shades.at(x, y) >= 0) {
        row.set(x, paint_of(shades.at(x, y)));
        waterline[x] = y;
      } else if (waterline[x] >= 0 && !shot.on_land) {
        // A boat is mirrored about its waterline, and the ripples break the mirror up.
        const float ripple = row.ripple[x];
        const int mirrored =
            2 * waterline[x] - y + static_cast<int>(0.4F * ripple * static_cast<float>(y - waterline[x]));
        if (mirrored >= 0 && mirrored < y && shades.at(x, mirrored) >= 0)
          row.set(x, row.at(x) + (paint_of(shades.at(x, mirrored)) - row.at(x)) * (0.3F + 0.15F * ripple));
      }
    }
    row.expose(noise, image.row(y));
  }
  return image;
}

ColourImage cube_face() {
  ColourImage image(160, 128);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const Colour colour = paint_of(scenery().face->at({(x + 0.5) / image.width, (y + 0.5) / image.height}, 1));
      for (int channel = 0; channel < 3; ++channel)
        image.at(x, y).at(channel) = static_cast<std::uint8_t>(colour[channel]);
    }
  }
  return image;
}

}  // namespace driftlab::sim
