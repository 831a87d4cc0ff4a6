#include "sim/water_view.hpp"

#include "core/simd.hpp"
#include "models/boat_model.hpp"
#include "models/boat_senses.hpp"

namespace driftlab {
namespace {

using Colour = Eigen::Array3f;
using Eigen::Vector3f;
using simd::all;
using simd::Floats;
namespace hn = simd::hn;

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

/// One row of a picture, a plane for each channel.
struct Row {
  std::array<std::array<float, BoatCamera::kWidth>, 3> channels{};
  std::array<float, BoatCamera::kWidth> ripple{};  ///< 0 where there is no water

  [[nodiscard]] Colour at(int x) const { return {channels[0][x], channels[1][x], channels[2][x]}; }
  void set(int x, const Colour& colour) {
    for (int channel = 0; channel < 3; ++channel) channels[channel][x] = colour[channel];
  }
};

Floats clamped(Floats value, double low, double high) {
  return simd::min(simd::max(value, all(low)), all(high));
}

class Backdrop {
 public:
  Backdrop(const WaterShot& shot, const Vector3d& eye) : on_land_(shot.on_land), eye_(eye.cast<float>()) {
    const Vec2 sun = unit_vector(Angle(Random(shot.seed, 30).uniform(0, kTwoPi)));
    sun_ = Eigen::Vector2d(sun.x, sun.y).cast<float>();
    drift_ = on_land_ ? 0 : static_cast<float>(std::fmod(9 * shot.time, kRipples));
  }

  /// Along the rays `first`, `first + step` and so on.
  void paint(const Vector3f& first, const Vector3f& step, Row& row) const {
    constexpr float kHighestTree = 0.07F;
    constexpr float kShore = -0.004F;
    for (int x = 0; x < BoatCamera::kWidth; x += simd::kLanes) {
      const Floats column = hn::Iota(simd::kFloats, x);
      const auto ray = [&](int axis) { return all(first[axis]) + column * all(step[axis]); };
      const Floats per_level = all(1) / hn::Sqrt(ray(0) * ray(0) + ray(1) * ray(1));
      const Floats rise = ray(2) * per_level;
      const Floats to_sun = simd::max((ray(0) * all(sun_.x()) + ray(1) * all(sun_.y())) * per_level, all(0));
      const auto wet = rise <= all(kShore);
      Floats ripple = all(0);
      if (!hn::AllFalse(simd::kFloats, wet)) {
        const Floats far = all(-eye_.z()) / simd::min(rise, all(kShore));
        const auto place = [&](int axis, float shift) {
          return (all(eye_[axis]) + ray(axis) * far * per_level) * all(30) + all(shift);
        };
        // Far off, the ripples are smaller than a pixel and average out.
        ripple = hn::IfThenElseZero(
            wet, ripples_at(place(0, drift_), place(1, -0.6F * drift_)) / (all(1) + all(0.012) * far * far));
      }
      simd::store(ripple, &row.ripple[x]);
      const Floats mirror = clamped(all(0.62) + all(1.6) * rise + all(0.3) * ripple, 0.05, 0.9);
      const Floats glare = clamped(all(9) * (ripple + all(4) * (to_sun - all(1)) - all(0.22)), 0, 1);
      for (int c = 0; c < 3; ++c) {
        const Floats sky = all(kHorizon[c]) - all(kSkyFall[c]) * simd::min(rise, all(0.5)) + all(40) * to_sun * to_sun;
        const Floats water = all(kDeep[c]) + all(kSheen[c]) * mirror;
        const Floats ground =
            on_land_ ? all(kLand[c]) * (all(1) + all(0.2) * ripple) : water + (all(kGlare[c]) - water) * glare;
        simd::store(hn::IfThenElse(wet, ground, sky), &row.channels[c][x]);
      }
      if (hn::AllTrue(simd::kFloats, hn::Or(wet, rise > all(kHighestTree)))) continue;
      const auto rises = simd::lanes(rise);
      for (int lane = 0; lane < static_cast<int>(simd::kLanes); ++lane) {
        const Vector3f along = first + step * static_cast<float>(x + lane);
        if (rises[lane] > kShore) paint_bank(std::atan2(along.y(), along.x()), rises[lane], x + lane, row);
      }
    }
  }

 private:
  using Levels = std::array<float, 3>;
  static constexpr Levels kHorizon{196, 216, 238};
  static constexpr Levels kSkyFall{220, 150, 40};
  static constexpr Levels kDeep{28, 66, 78};
  static constexpr Levels kSheen{130, 122, 130};
  static constexpr Levels kGlare{255, 250, 232};
  static constexpr Levels kLand{128, 128, 124};

  /// Bilinear, in the tile repeated for ever.
  [[nodiscard]] Floats ripples_at(Floats x, Floats y) const {
    constexpr hn::FixedTag<std::int32_t, simd::kLanes> kInts;
    const auto wrapped = [&](Floats at) {
      return hn::And(hn::ConvertTo(kInts, hn::Floor(at)), hn::Set(kInts, kRipples - 1));
    };
    std::array<std::int32_t, simd::kLanes> cells{};
    hn::StoreU(wrapped(y) * hn::Set(kInts, kRipples + 1) + wrapped(x), kInts, cells.data());
    const auto corner = [&](int offset) {
      const float* from = scenery_.ripples.pixels.data() + offset;
      const std::array values{from[cells[0]], from[cells[1]], from[cells[2]], from[cells[3]]};
      return simd::load(values.data());
    };
    const auto between = [](Floats a, Floats b, Floats at) { return a + (b - a) * (at - hn::Floor(at)); };
    return between(between(corner(0), corner(1), x), between(corner(kRipples + 1), corner(kRipples + 2), x), y);
  }

  void paint_bank(float bearing, float rise, int x, Row& row) const {
    const auto across = static_cast<float>((bearing / kTwoPi + 0.5) * kBank);
    const float crown = 0.04F + 0.028F * scenery_.ripples.sample({across / 4, 7});
    if (rise <= crown)
      row.set(x, Colour(62, 96, 58) * scenery_.bank.sample({std::fmod(3 * across, kBank), 600 * rise + 3}) + 18);
  }

  const Scenery& scenery_ = scenery();
  bool on_land_;
  Vector3f eye_;
  Eigen::Vector2f sun_;
  float drift_;
};

/// With noise of a few levels in each channel.
void expose(const Row& row, simd::LaneRandom& random, std::span<std::array<std::uint8_t, 3>> pixels) {
  constexpr hn::FixedTag<std::int32_t, simd::kLanes> kInts;
  for (std::size_t x = 0; x < pixels.size(); x += simd::kLanes) {
    auto bits = hn::BitCast(kInts, random.bits());
    for (std::size_t channel = 0; channel < 3; ++channel) {
      const Floats noise = hn::ConvertTo(simd::kFloats, hn::And(bits, hn::Set(kInts, 7))) - all(3);
      bits = hn::ShiftRight<8>(bits);
      std::array<std::int32_t, simd::kLanes> levels{};
      hn::StoreU(hn::ConvertTo(kInts, clamped(simd::load(&row.channels[channel][x]) + noise, 0, 255)), kInts,
                 levels.data());
      for (std::size_t lane = 0; lane < simd::kLanes; ++lane)
        pixels[x + lane][channel] = static_cast<std::uint8_t>(levels[lane]);
    }
  }
}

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
  simd::LaneRandom noise(random);
  Row row;
  for (int y = 0; y < image.height; ++y) {
    const Vector3f leftmost(static_cast<float>(-(image.width - 1) / 2.0),
                            static_cast<float>(y - (image.height - 1) / 2.0), BoatCamera::kFocal);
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
    expose(row, noise, image.row(y));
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
