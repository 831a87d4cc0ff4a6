#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace driftlab::inline core {

/// The value below which `fraction` of the values lie; 0 if there are none.
template <class Number>
Number quantile(std::vector<Number> values, double fraction) {
  if (values.empty()) return 0;
  const auto place = values.begin() + std::lround(fraction * (values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// Up to `most` indices below `count`, evenly spread from the first to the last.
inline std::vector<std::size_t> spread_indices(std::size_t count, std::size_t most) {
  std::vector<std::size_t> indices(std::min(count, most));
  for (std::size_t i = 1; i < indices.size(); ++i) {
    indices[i] = static_cast<std::size_t>(static_cast<double>(i) * (count - 1) / (indices.size() - 1));
  }
  return indices;
}

}  // namespace driftlab::inline core
