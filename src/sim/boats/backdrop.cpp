#include "sim/boats/backdrop.hpp"

#include "sim/camera/panel_renderer.hpp"

namespace driftlab::sim {
namespace {

using Eigen::Vector3f;
using simd::all;
using simd::Floats;
namespace hn = simd::hn;

constexpr int kRipples = 256;
constexpr int kBank = 1024;

using Levels = std::array<float, 3>;
constexpr Levels kHorizon{196, 216, 238};
constexpr Levels kSkyFall{220, 150, 40};
constexpr Levels kDeep{28, 66, 78};
constexpr Levels kSheen{130, 122, 130};
constexpr Levels kGlare{255, 250, 232};
constexpr Levels kLand{128, 128, 124};

Floats clamped(Floats value, double low, double high) {
  return simd::min(simd::max(value, all(low)), all(high));
}

/// Bilinear, in the tile repeated for ever.
HWY_INLINE Floats ripples_at(const Image& ripples, Floats x, Floats y) {
  constexpr hn::FixedTag<std::int32_t, simd::kLanes> kInts;
  const auto wrapped = [&](Floats at) {
    return hn::And(hn::ConvertTo(kInts, hn::Floor(at)), hn::Set(kInts, kRipples - 1));
  };
  std::array<std::int32_t, simd::kLanes> cells{};
  hn::StoreU(wrapped(y) * hn::Set(kInts, kRipples + 1) + wrapped(x), kInts, cells.data());
  const auto corner = [&](int offset) {
    const float* from = ripples.pixels.data() + offset;
    const std::array values{from[cells[0]], from[cells[1]], from[cells[2]], from[cells[3]]};
    return simd::load(values.data());
  };
  const auto between = [](Floats a, Floats b, Floats at) { return a + (b - a) * (at - hn::Floor(at)); };
  return between(between(corner(0), corner(1), x), between(corner(kRipples + 1), corner(kRipples + 2), x), y);
}

void paint_bank(const Shore& shore, float bearing, float rise, int x, WaterRow& row) {
  const auto across = static_cast<float>((bearing / kTwoPi + 0.5) * kBank);
  const float crown = 0.04F + 0.028F * shore.ripples.sample({across / 4, 7});
  if (rise <= crown)
    row.set(x, WaterRow::Colour(62, 96, 58) * shore.bank.sample({std::fmod(3 * across, kBank), 600 * rise + 3}) + 18);
}

}  // namespace

Shore::Shore(Random& random) : ripples(kRipples + 1, kRipples + 1), bank(dead_leaves(kBank, 48, 0.3, 1.2, random)) {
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

Backdrop::Backdrop(const Shore& shore, const Eigen::Vector3d& eye, Angle sun, double time, bool on_land)
    : shore_(&shore),
      on_land_(on_land),
      eye_(eye.cast<float>()),
      sun_(Eigen::Vector2d(unit_vector(sun).x, unit_vector(sun).y).cast<float>()),
      drift_(on_land ? 0 : static_cast<float>(std::fmod(9 * time, kRipples))) {}

void Backdrop::paint(const Vector3f& first, const Vector3f& step, WaterRow& row) const {
  constexpr float kHighestTree = 0.07F;
  constexpr float kShore = -0.004F;
  for (int x = 0; x < models::BoatCamera::kWidth; x += simd::kLanes) {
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
      ripple = hn::IfThenElseZero(wet, ripples_at(shore_->ripples, place(0, drift_), place(1, -0.6F * drift_)) /
                                           (all(1) + all(0.012) * far * far));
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
      if (rises[lane] > kShore) paint_bank(*shore_, std::atan2(along.y(), along.x()), rises[lane], x + lane, row);
    }
  }
}

void WaterRow::expose(simd::LaneRandom& random, std::span<std::array<std::uint8_t, 3>> pixels) const {
  constexpr hn::FixedTag<std::int32_t, simd::kLanes> kInts;
  for (std::size_t x = 0; x < pixels.size(); x += simd::kLanes) {
    auto bits = hn::BitCast(kInts, random.bits());
    for (std::size_t channel = 0; channel < 3; ++channel) {
      const Floats noise = hn::ConvertTo(simd::kFloats, hn::And(bits, hn::Set(kInts, 7))) - all(3);
      bits = hn::ShiftRight<8>(bits);
      std::array<std::int32_t, simd::kLanes> levels{};
      hn::StoreU(hn::ConvertTo(kInts, clamped(simd::load(&channels[channel][x]) + noise, 0, 255)), kInts,
                 levels.data());
      for (std::size_t lane = 0; lane < simd::kLanes; ++lane)
        pixels[x + lane][channel] = static_cast<std::uint8_t>(levels[lane]);
    }
  }
}

}  // namespace driftlab::sim
