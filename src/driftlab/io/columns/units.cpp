#include "driftlab/io/columns/units.hpp"

#include <algorithm>

#include "driftlab/core/angle.hpp"
#include "driftlab/core/imu_sample.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {

const std::vector<Unit>& all_units() {
  static const std::vector<Unit> kUnits{
      {Dimension::kLength, 1, {"m", "metre", "metres", "meter", "meters"}},
      {Dimension::kLength, 1000, {"km"}},
      {Dimension::kLength, 0.01, {"cm"}},
      {Dimension::kLength, 0.001, {"mm"}},
      {Dimension::kLength, 0.0254, {"in"}},
      {Dimension::kLength, 0.3048, {"ft"}},
      {Dimension::kTime, 1, {"s", "sec", "second", "seconds"}},
      {Dimension::kTime, 1e-3, {"ms", "msec", "millis", "milliseconds"}},
      {Dimension::kTime, 1e-6, {"us", "µs", "usec", "micros", "microseconds"}},
      {Dimension::kTime, 1e-9, {"ns"}},
      {Dimension::kAngle, 1, {"rad", "radian", "radians"}},
      {Dimension::kAngle, kDegree, {"deg", "degree", "degrees", "°"}},
      {Dimension::kSpeed, 1, {"m/s", "mps", "m_s", "ms", "m_per_s"}},
      {Dimension::kSpeed, 1852.0 / 3600, {"knots", "kn", "kt", "kts"}},
      {Dimension::kSpeed, 0.01, {"cm/s", "cm_s", "cmps", "cm_per_s"}},
      {Dimension::kSpeed, 0.001, {"mm/s", "mm_s", "mmps", "mm_per_s"}},
      {Dimension::kSpeed, 1 / 3.6, {"km/h", "kmh", "km_h", "kph"}},
      {Dimension::kSpeed, 0.3048, {"ft/s", "ft_s"}},
      {Dimension::kSpeed, 0.44704, {"mph"}},
      {Dimension::kTurnRate, 1, {"rad/s", "rads-1", "r/s", "rad_s", "rads", "radps", "rad_per_s"}},
      {Dimension::kTurnRate, kDegree, {"deg/s", "°/s", "º/s", "d/s", "deg_s", "dps", "degps", "deg_per_s"}},
      {Dimension::kTurnRate, kTwoPi / 60, {"rpm"}},
      {Dimension::kTurnRate, kDegree / 1000, {"mdps"}},
      {Dimension::kAcceleration, 1, {"m/s2", "m/s²", "m/s/s", "ms-2", "m_s2", "mps2", "ms2"}},
      {Dimension::kAcceleration, kStandardGravity, {"g"}},
      {Dimension::kAcceleration, kStandardGravity / 1000, {"mg"}}};
  return kUnits;
}

const Unit* find_unit(Dimension dimension, std::string_view spelling) {
  std::string plain = lower_case(spelling);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '^'; });
  for (const Unit& unit : all_units()) {
    if (unit.dimension == dimension &&
        std::find(unit.spellings.begin(), unit.spellings.end(), plain) != unit.spellings.end())
      return &unit;
  }
  return nullptr;
}

}  // namespace driftlab::io
