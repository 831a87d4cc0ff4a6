#include "sim/water_view.hpp"

#include "models/boat_model.hpp"
#include "models/boat_senses.hpp"

namespace driftlab {
namespace {

using Colour = Eigen::Array3f;
using Eigen::Vector3f;

constexpr int kRipples = 256;
constexpr int kBank = 1024;
/// The panels' levels below this are the hull, and those above it the cube.
constexpr float kHull = 20;

struct Scenery {
  PanelRenderer renderer{Camera{BoatCamera::kWidth,
                                BoatCamera::kHeight,
                                {BoatCamera::kFocal, BoatCamera::kFocal},
                                {(BoatCamera::kWidth - 1) / 2.0, (BoatCamera::kHeight - 1) / 2.0}}};
  std::shared_ptr<const Texture> face;
  std::shared_ptr<const Texture> hull = std::make_shared<Texture>(Image(1, 1, kHull / 2));
  Image ripples{kRipples + 1, kRipples + 1};  ///< from -1 to 1; it tiles
  Image bank;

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
    face = std::make_shared<Texture>(pattern);
    bank = dead_leaves(kBank, 48, 0.3, 1.2, random);
    for (int wave = 0; wave < 24; ++wave) {
      const double size = std::pow(2, random.uniform(1, 5.3));
      const Vec2 number{std::round(size * random.normal()), std::round(size * random.normal())};
      const double phase = random.uniform(0, kTwoPi);
      for (int y = 0; y <= kRipples; ++y) {
        for (int x = 0; x <= kRipples; ++x)
          ripples.at(x, y) +=
              static_cast<float>(0.13 * std::sin(kTwoPi / kRipples * number.dot({1.0 * x, 1.0 * y}) + phase));
      }
    }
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
               const std::shared_ptr<const Texture>& texture) {
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Pose3 turned = boat * Pose3{rotation_by({0, 0, quarter * kPi / 2})};
    panels.push_back({turned * Vector3d(side / 2, -side / 2, high), turned.rotation * Vector3d(0, side, 0),
                      turned.rotation * Vector3d(0, 0, low - high), texture});
  }
}

class Backdrop {
 public:
  Backdrop(const WaterShot& shot, const Vector3d& eye) : on_land_(shot.on_land), eye_(eye.cast<float>()) {
    const Vec2 sun = unit_vector(Angle(Random(shot.seed, 30).uniform(0, kTwoPi)));
    sun_ = Eigen::Vector2d(sun.x, sun.y).cast<float>();
    drift_ = on_land_ ? 0 : static_cast<float>(std::fmod(9 * shot.time, kRipples));
  }

  /// `ripple` is set where the ray meets water.
  Colour along(const Vector3f& ray, float& ripple) const {
    const float level = ray.head<2>().norm();
    const float rise = ray.z() / level;
    const float to_sun = std::max(ray.head<2>().dot(sun_) / level, 0.0F);
    if (rise > 0.07F) return Colour(196, 216, 238) - Colour(220, 150, 40) * std::min(rise, 0.5F) + 40 * to_sun * to_sun;
    if (rise > -0.004F) return bank(std::atan2(ray.y(), ray.x()), rise, to_sun);
    const float far = eye_.z() / -rise;
    const Eigen::Vector2f place = (eye_.head<2>() + ray.head<2>() * (far / level)) * 30;
    const auto tiled = [](float at) { return at - kRipples * std::floor(at / kRipples); };
    // Far off, the ripples are smaller than a pixel and average out.
    ripple = scenery_.ripples.sample({tiled(place.x() + drift_), tiled(place.y() - 0.6F * drift_)}) /
             (1 + 0.012F * far * far);
    if (on_land_) return Colour(128, 128, 124) * (1 + 0.2F * ripple);
    const float mirror = std::clamp(0.62F + 1.6F * rise + 0.3F * ripple, 0.05F, 0.9F);
    const float glare = std::clamp(9 * (ripple + 4 * (to_sun - 1) - 0.22F), 0.0F, 1.0F);
    const Colour water = Colour(28, 66, 78) + Colour(130, 122, 130) * mirror;
    return water + (Colour(255, 250, 232) - water) * glare;
  }

 private:
  [[nodiscard]] Colour bank(float bearing, float rise, float to_sun) const {
    const auto across = static_cast<float>((bearing / kTwoPi + 0.5) * kBank);
    const float crown = 0.04F + 0.028F * scenery_.ripples.sample({across / 4, 7});
    if (rise > crown) return Colour(196, 216, 238) - Colour(220, 150, 40) * rise + 40 * to_sun * to_sun;
    return Colour(62, 96, 58) * scenery_.bank.sample({std::fmod(3 * across, kBank), 600 * rise + 3}) + 18;
  }

  const Scenery& scenery_ = scenery();
  bool on_land_;
  Vector3f eye_;
  Eigen::Vector2f sun_;
  float drift_;
};

}  // namespace

ColourImage render_water(const WaterShot& shot) {
  const Scenery& fixed = scenery();
  Matrix3d boat_from_camera;
  boat_from_camera << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  const Pose3 camera =
      shot.world_from_boat * Pose3{Quaterniond(boat_from_camera), {-BoatCamera::kAft, 0, BoatCamera::kAbove}};
  const double base = BoatCamera::kAbove - BoatCamera::kCubeHeight / 2;
  std::vector<Panel> panels;
  for (const Pose3& boat : shot.others) {
    add_sides(panels, boat, BoatCamera::kCubeSide, base, base + BoatCamera::kCubeHeight, fixed.face);
    add_sides(panels, boat, 1.4 * BoatModel::kRadius, 0, base, fixed.hull);
  }
  const Image shades = fixed.renderer.shades(panels, camera);

  const Backdrop backdrop(shot, camera.position);
  const Eigen::Matrix3f turn = camera.rotation.toRotationMatrix().cast<float>();
  Random random(shot.seed, 1000 + static_cast<std::uint64_t>(std::abs(shot.time) * 1000));
  ColourImage image(shades.width, shades.height);
  std::vector<int> waterline(image.width, -1);  // the lowest row of a boat in each column
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      Colour colour;
      float ripple = 0;
      if (shades.at(x, y) >= 0) {
        colour = paint_of(shades.at(x, y));
        waterline[x] = y;
      } else {
        const Vector3f seen(static_cast<float>(x - (image.width - 1) / 2.0),
                            static_cast<float>(y - (image.height - 1) / 2.0), BoatCamera::kFocal);
        colour = backdrop.along(turn * seen, ripple);
        // A boat is mirrored about its waterline, and the ripples break the mirror up.
        const int mirrored =
            2 * waterline[x] - y + static_cast<int>(0.4F * ripple * static_cast<float>(y - waterline[x]));
        if (!shot.on_land && mirrored >= 0 && mirrored < y && shades.at(x, mirrored) >= 0)
          colour += (paint_of(shades.at(x, mirrored)) - colour) * (0.3F + 0.15F * ripple);
      }
      const std::uint32_t bits = random.bits();
      for (unsigned channel = 0; channel < 3; ++channel)
        image.at(x, y)[channel] = static_cast<std::uint8_t>(
            std::clamp(colour[channel] + static_cast<float>(bits >> (8 * channel) & 7U) - 3, 0.0F, 255.0F));
    }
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

}  // namespace driftlab
