#include "driftlab/io/logs/no_return.hpp"

#include <map>

namespace driftlab::io {
namespace {

/// SICK's lasers report a little over this for "no return".
constexpr double kSickLimit = 80;
constexpr std::size_t kLeastRepeats = 20;

using RangeCounts = std::map<float, std::size_t, std::greater<>>;

/// The few longest measurements, and how often each comes.
RangeCounts longest_ranges(const std::vector<models::LaserSweep>& sweeps) {
  constexpr std::size_t kKept = 20;
  RangeCounts counts;
  for (const models::LaserSweep& sweep : sweeps) {
    for (const float range : sweep.ranges) {
      if (!std::isfinite(range) || range <= 0 || (counts.size() == kKept && range < counts.rbegin()->first)) continue;
      ++counts[range];
      if (counts.size() > kKept) counts.erase(std::prev(counts.end()));
    }
  }
  return counts;
}

/// The longest measurement that comes over and over, a few glitches aside.
std::optional<double> repeated_limit(const RangeCounts& counts) {
  std::size_t longer = 0;
  for (const auto& [range, count] : counts) {
    const bool of_sick = range > kSickLimit && range < 82;
    if (count >= 10 * longer && (of_sick || count >= kLeastRepeats)) return of_sick ? kSickLimit : range;
    longer += count;
  }
  return std::nullopt;
}

/// The lower edge of a crowd of measurements at the far end, with next to none below it. A far wall makes such a crowd
/// too, but only while the robot stays where it is.
std::optional<double> band_limit(const std::vector<models::LaserSweep>& sweeps, double top) {
  const double width = std::max(0.005 * top, 0.05);
  std::size_t inside = 0;
  std::size_t below = 0;
  double lowest = top;
  Box places;
  for (const models::LaserSweep& sweep : sweeps) {
    for (const float range : sweep.ranges) {
      if (range > top + width || range < top - 5 * width) continue;
      if (range < top - width) {
        ++below;
        continue;
      }
      ++inside;
      lowest = std::min<double>(lowest, range);
      places.include(sweep.odometry.position);
    }
  }
  const bool crowd = inside >= kLeastRepeats && inside > 5 * below;
  // True returns in the band are given up with it, but no more than that.
  return crowd && places.size().norm() > 2 + 5 * width ? std::optional(lowest) : std::nullopt;
}

}  // namespace

std::optional<double> no_return_limit(const std::vector<models::LaserSweep>& sweeps) {
  const RangeCounts counts = longest_ranges(sweeps);
  if (counts.empty()) return std::nullopt;
  const std::optional<double> repeated = repeated_limit(counts);
  const double limit = repeated.value_or(1.01 * counts.begin()->first);
  const auto band = band_limit(sweeps, repeated.value_or(counts.begin()->first));
  // A band of one value, and a few true returns just short of it, change nothing.
  std::size_t gained = 0;
  for (const models::LaserSweep& sweep : sweeps) {
    gained += std::count_if(sweep.ranges.begin(), sweep.ranges.end(),
                            [&](float range) { return band && range >= *band && range < static_cast<float>(limit); });
  }
  return gained >= kLeastRepeats ? band : limit;
}

}  // namespace driftlab::io
