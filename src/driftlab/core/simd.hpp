#pragma once

// Vector maths for per-particle loops, on Highway. Every build uses four float lanes, so the command line and the
// browser draw the same random numbers and add in the same order.

// The library is built with SSE4 but not AES. A program with other flags gets what they allow, down to plain C++; with
// GCC before 12.3 Highway would offer that program only one lane.
#ifndef HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_PCLMUL_AES
#endif
#ifndef HWY_BROKEN_EMU128
#define HWY_BROKEN_EMU128 0
#endif

#include <hwy/highway.h>
// The maths header needs highway.h first.
#include <hwy/contrib/math/math-inl.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "driftlab/core/random.hpp"

namespace driftlab::simd {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr std::size_t kLanes = 4;
inline constexpr hn::FixedTag<float, kLanes> kFloats;
inline constexpr hn::FixedTag<std::uint32_t, kLanes> kWords;
using Floats = hn::Vec<decltype(kFloats)>;
using Words = hn::Vec<decltype(kWords)>;

HWY_INLINE Floats all(double value) {
  return hn::Set(kFloats, static_cast<float>(value));
}
HWY_INLINE Floats load(const float* from) {
  return hn::LoadU(kFloats, from);
}
HWY_INLINE void store(Floats values, float* to) {
  hn::StoreU(values, kFloats, to);
}
HWY_INLINE std::array<float, kLanes> lanes(Floats values) {
  std::array<float, kLanes> result{};
  store(values, result.data());
  return result;
}
HWY_INLINE double sum(Floats values) {
  const auto v = lanes(values);
  return (double{v[0]} + v[1]) + (double{v[2]} + v[3]);
}

/// Plain selects: WebAssembly's own minimum and maximum spend several instructions on NaN.
HWY_INLINE Floats min(Floats a, Floats b) {
  return hn::IfThenElse(a < b, a, b);
}
HWY_INLINE Floats max(Floats a, Floats b) {
  return hn::IfThenElse(a > b, a, b);
}

HWY_INLINE Floats log(Floats x) {
  return hn::Log(kFloats, x);
}

/// exp(x) for x <= 0, good to 5 parts in a million: less exact than Highway's, and shorter. It stops falling at
/// exp(-40), so that no later product becomes a slow subnormal number.
HWY_INLINE Floats exp_negative(Floats x) {
  // exp(x) = 2^n exp(r), with r within half of log 2. Adding 1.5 * 2^23 rounds n into the low bits of a float.
  constexpr double kLog2 = 0.6931471805599453;
  x = max(x, all(-40));
  const Floats shifted = x * all(1 / kLog2) + all(0x1.8p23);
  const Floats r = x - (shifted - all(0x1.8p23)) * all(kLog2);
  const Floats r2 = r * r;
  const Floats series = (all(1) + r) + r2 * ((all(0.5) + r * all(1.0 / 6)) + r2 * (all(1.0 / 24) + r * all(1.0 / 120)));
  return hn::BitCast(kFloats, hn::BitCast(kWords, series) + hn::ShiftLeft<23>(hn::BitCast(kWords, shifted)));
}

HWY_INLINE Floats wrap_angle(Floats angle) {
  return angle - hn::Round(angle * all(1 / kTwoPi)) * all(kTwoPi);
}

/// sin(x) / x for |x| <= pi / 2, by its Taylor series.
HWY_INLINE Floats sinc(Floats x) {
  const Floats z = x * x;
  const Floats z2 = z * z;
  const Floats tail = (all(1.0 / 120) - z * all(1.0 / 5040)) + z2 * (all(1.0 / 362880) - z * all(1.0 / 39916800));
  return (all(1) - z * all(1.0 / 6)) + z2 * tail;
}

struct SinCos {
  Floats sin;
  Floats cos;
};

/// Both functions of an angle in [-pi, pi], from the half angle: no range reduction is needed.
HWY_INLINE SinCos sin_cos(Floats angle) {
  const Floats half = angle * all(0.5);
  const Floats z = half * half;
  const Floats z2 = z * z;
  const Floats tail = (all(1.0 / 24) - z * all(1.0 / 720)) + z2 * (all(1.0 / 40320) - z * all(1.0 / 3628800));
  const Floats cos_half = (all(1) - z * all(0.5)) + z2 * tail;
  const Floats sin_half = half * sinc(half);
  return {all(2) * sin_half * cos_half, all(1) - all(2) * sin_half * sin_half};
}

/// Four independent copies of Random's generator, one a lane.
class LaneRandom {
 public:
  explicit LaneRandom(Random& seeds) : a_(draw(seeds)), b_(draw(seeds)), c_(draw(seeds)), d_(draw(seeds)) {}

  HWY_INLINE Words bits() {
    const Words result = hn::RotateRight<25>(a_ + d_) + a_;
    const Words shifted = hn::ShiftLeft<9>(b_);
    c_ = hn::Xor(c_, a_);
    d_ = hn::Xor(d_, b_);
    b_ = hn::Xor(b_, c_);
    a_ = hn::Xor(a_, d_);
    c_ = hn::Xor(c_, shifted);
    d_ = hn::RotateRight<21>(d_);
    return result;
  }

  /// Uniform in (0, 1]: random bits become the mantissa of a number in [1, 2).
  HWY_INLINE Floats uniform() {
    return all(2) - hn::BitCast(kFloats, hn::Or(hn::ShiftRight<9>(bits()), hn::Set(kWords, 0x3F800000U)));
  }

  /// Fills both arrays with standard normals, by the Box-Muller transform. `count` is a whole number of vectors.
  HWY_INLINE void normals(float* first, float* second, std::size_t count) {
    for (std::size_t i = 0; i < count; i += kLanes) {
      store(uniform(), first + i);
      store((uniform() - all(0.5)) * all(kTwoPi), second + i);
    }
    for (std::size_t i = 0; i < count; i += kLanes) store(hn::Sqrt(all(-2) * log(load(first + i))), first + i);
    for (std::size_t i = 0; i < count; i += kLanes) {
      const Floats radius = load(first + i);
      const SinCos turn = sin_cos(load(second + i));
      store(radius * turn.cos, first + i);
      store(radius * turn.sin, second + i);
    }
  }

 private:
  static Words draw(Random& seeds) {
    const std::array<std::uint32_t, kLanes> words{seeds.bits(), seeds.bits(), seeds.bits(), seeds.bits()};
    return hn::LoadU(kWords, words.data());
  }

  Words a_, b_, c_, d_;
};

}  // namespace driftlab::simd
