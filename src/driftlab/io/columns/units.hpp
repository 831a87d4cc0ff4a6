#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace driftlab::io {

enum class Dimension { kNone, kLength, kTime, kAngle, kSpeed, kTurnRate, kAcceleration };

struct Unit {
  Dimension dimension;
  double factor;                            ///< to SI units
  std::vector<std::string_view> spellings;  ///< in lower case; the first is its symbol
};

/// Every unit that a file may state.
const std::vector<Unit>& all_units();

/// In any case, and with or without spaces and ^. Null if there is none of that dimension.
const Unit* find_unit(Dimension dimension, std::string_view spelling);

}  // namespace driftlab::io
