#include "driftlab/io/sonar/fixes.hpp"

#include <fmt/core.h>

#include <utility>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

using Fixes = std::vector<PositionFix>;

/// By the distance from the median of the five fixes around each.
Fixes without_wild_ones(const Fixes& fixes, double metre) {
  if (fixes.size() < 5) return fixes;
  std::vector<double> steps;
  for (std::size_t i = 1; i < fixes.size(); ++i) steps.push_back((fixes[i].position - fixes[i - 1].position).norm());
  const double limit = 50 * metre + 10 * quantile(steps, 0.3);
  Fixes kept;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    std::vector<double> x;
    std::vector<double> y;
    const std::size_t first = std::clamp<std::size_t>(i, 2, fixes.size() - 3) - 2;
    for (std::size_t k = first; k < first + 5; ++k) {
      x.push_back(fixes[k].position.x);
      y.push_back(fixes[k].position.y);
    }
    if ((Vec2{quantile(x, 0.5), quantile(y, 0.5)} - fixes[i].position).norm() < limit) kept.push_back(fixes[i]);
  }
  return kept;
}

double length_of(const Fixes& fixes) {
  double length = 0;
  for (std::size_t i = 1; i < fixes.size(); ++i) length += (fixes[i].position - fixes[i - 1].position).norm();
  return length;
}

/// Each position becomes the mean of those within `reach` of it. The window narrows at the ends, which stay put.
Fixes smoothed(Fixes fixes, std::size_t reach) {
  const Vec2 origin = fixes[0].position;
  std::vector<Vec2> sums{{}};
  for (const PositionFix& fix : fixes) sums.push_back(sums.back() + (fix.position - origin));
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    const std::size_t half = std::min({reach, i, fixes.size() - 1 - i});
    fixes[i].position = origin + (sums[i + half + 1] - sums[i - half]) * (1 / (2.0 * static_cast<double>(half) + 1));
  }
  return fixes;
}

}  // namespace

std::vector<std::string> mend_fixes(Fixes& fixes, double metre) {
  std::vector<std::string> notes;
  const std::size_t given = fixes.size();
  fixes = without_wild_ones(fixes, metre);
  if (fixes.size() < given)
    notes.push_back(fmt::format("Left out {} far from the track.", counted(given - fixes.size(), "position")));

  // A true track is hardly shortened by smoothing over a few fixes, and one that zigzags with noise is.
  constexpr std::size_t kEnoughFixes = 20;
  if (fixes.size() < kEnoughFixes || length_of(fixes) < 1.15 * length_of(smoothed(fixes, 1))) return notes;
  const double before = length_of(fixes);
  for (std::size_t reach = 1; reach < fixes.size() / 8; reach *= 2) {
    const double length = length_of(fixes);
    fixes = smoothed(std::move(fixes), reach);
    if (length < 1.03 * length_of(fixes)) break;
  }
  notes.push_back(fmt::format("The positions jitter, which made the track {:.1f} times as long. They were smoothed.",
                              before / length_of(fixes)));
  return notes;
}

}  // namespace driftlab::io
