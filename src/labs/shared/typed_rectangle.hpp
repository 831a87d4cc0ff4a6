#pragma once

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab {

/// Two opposite corners, as "x,y,x,y". `others` names what else the parameter takes. Throws InputError.
inline Box parse_rectangle(const std::string& key, std::string_view text, const std::string& others) {
  const std::vector<double> numbers = parse_numbers(text, 1e5);
  if (numbers.size() != 4)
    throw InputError("parameter " + key, io::in_quotes(text) + " is not a rectangle",
                     "Write two corners as x,y,x,y, or " + others);
  Box box;
  box.include({numbers[0], numbers[1]});
  box.include({numbers[2], numbers[3]});
  return box;
}

inline std::string format_rectangle(const Box& box) {
  return fmt::format("{:.1f},{:.1f},{:.1f},{:.1f}", box.low.x, box.low.y, box.high.x, box.high.y);
}

}  // namespace driftlab
