#pragma once

// Confidence intervals of 95%.

#include <array>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::inline core {

struct Interval {
  double value = 0;
  double low = 0;
  double high = 0;
};

/// Of a mean, by Student's t. Of fewer than two values it is NaN.
inline Interval mean_interval(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  double mean = values.empty() ? NAN : 0;
  for (const double value : values) mean += value / count;
  if (values.size() < 2) return {mean, NAN, NAN};
  double squares = 0;
  for (const double value : values) squares += square(value - mean);
  // Beyond the table, Fisher's expansion is good to 0.1%.
  constexpr std::array kFew{12.706, 4.303, 3.182, 2.776, 2.571};
  const double free = count - 1;
  const double t = values.size() < kFew.size() + 2 ? kFew.at(values.size() - 2)
                                                   : 1.95996 + (2.37227 + (2.8225 + 2.556 / free) / free) / free;
  const double reach = t * std::sqrt(squares / free / count);
  return {mean, mean - reach, mean + reach};
}

/// Of a share, by Wilson's score.
inline Interval share_interval(std::size_t successes, std::size_t trials) {
  constexpr double kZ = 1.95996;
  const double count = std::max(static_cast<double>(trials), 1.0);
  const double share = static_cast<double>(successes) / count;
  const double middle = share + square(kZ) / (2 * count);
  const double reach = kZ * std::sqrt(share * (1 - share) / count + square(kZ / (2 * count)));
  return {share, (middle - reach) / (1 + square(kZ) / count), (middle + reach) / (1 + square(kZ) / count)};
}

}  // namespace driftlab::inline core
