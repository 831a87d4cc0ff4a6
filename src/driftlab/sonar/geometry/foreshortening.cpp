#include "driftlab/sonar/geometry/foreshortening.hpp"

#include "driftlab/core/statistics.hpp"
#include "driftlab/sonar/direct/direct_match.hpp"
#include "driftlab/sonar/direct/overlap.hpp"

namespace driftlab::sonar {
namespace {

constexpr double kTellingTurn = 10 * kDegree;
constexpr double kStretchStep = 1.08;
constexpr int kMostStretchSteps = 6;

struct TurnedPair {
  Image earlier;
  Image later;
  Pose motion;
};

/// How well a pair correlates once its rows are spread by each power of kStretchStep.
std::vector<double> scores_by_stretch(const TurnedPair& pair, const ByteImage& mask, const ImagePlane& plane) {
  const double cell = 1.3 * pyramid_cells(mask, plane)[0];
  std::vector<double> scores(2 * kMostStretchSteps + 1);
  for (const int way : {-1, 1}) {
    Pose motion = pair.motion;
    for (int steps = 0; steps <= kMostStretchSteps; ++steps) {
      // The area is kept, and with it the number of cells.
      const double root = std::pow(kStretchStep, way * steps / 2.0);
      const ImagePlane stretched{plane.origin, {plane.pixel.x / root, plane.pixel.y * root}};
      const Pyramid earlier = pyramid_of(pair.earlier, mask, stretched, {cell});
      const Pyramid later = pyramid_of(pair.later, mask, stretched, {cell});
      const Overlap peak = Overlap(earlier.at(0), later.at(0), motion).climbed(6);
      motion = peak.motion();
      scores[kMostStretchSteps + way * steps] = peak.correlation();
    }
  }
  return scores;
}

std::vector<TurnedPair> turned_pairs(std::size_t count, const std::function<Image(std::size_t)>& level,
                                     const ByteImage& mask, const ImagePlane& plane) {
  const std::vector<double> cells = pyramid_cells(mask, plane);
  std::vector<TurnedPair> pairs;
  int tried = 0;
  for (const std::size_t first : spread_indices(count - count / 8 - 1, 20)) {
    if (++tried > 4 && pairs.empty()) break;
    const Image earlier = level(first);
    if (earlier.empty()) continue;
    // The two need not match each other clearly. The frames between them lead the way.
    Pyramid before = pyramid_of(earlier, mask, plane, cells);
    Pose motion;
    for (const std::size_t gap : {1, 2, 3, 4, 6, 8, 12, 16}) {
      const Image later = first + gap < count ? level(first + gap) : Image{};
      if (later.empty()) break;
      Pyramid now = pyramid_of(later, mask, plane, cells);
      const auto match = match_anywhere(before, now, kTellingTurn);
      if (!match || match->slides) break;
      before = std::move(now);
      motion = motion * match->earlier_from_later.mean;
      const double turn = std::abs(motion.heading.radians());
      if (turn >= kTellingTurn) pairs.push_back({earlier, later, motion});
      if (turn >= kTellingTurn || (gap >= 3 && turn < kDegree)) break;
    }
  }
  return pairs;
}

}  // namespace

double find_foreshortening(std::size_t count, const std::function<Image(std::size_t)>& level, const ByteImage& mask,
                           const ImagePlane& plane) {
  const std::vector<TurnedPair> pairs = turned_pairs(count, level, mask, plane);
  if (pairs.size() < 3) return 1;
  std::vector<std::vector<double>> each;
  std::vector<double> sums(2 * kMostStretchSteps + 1);
  for (const TurnedPair& pair : pairs) {
    each.push_back(scores_by_stretch(pair, mask, plane));
    std::transform(sums.begin(), sums.end(), each.back().begin(), sums.begin(), std::plus());
  }
  const auto best = std::max_element(sums.begin() + 1, sums.end() - 1);
  const auto steps = best - sums.begin();
  const auto gains = std::count_if(each.begin(), each.end(),
                                   [&](const auto& scores) { return scores[steps] > scores[kMostStretchSteps]; });
  if (*best < std::max(best[-1], best[1]) || 2 * static_cast<std::size_t>(gains) <= pairs.size() ||
      *best < 1.03 * sums[kMostStretchSteps])
    return 1;
  const double between = (best[-1] - best[1]) / (2 * (best[-1] + best[1] - 2 * *best) - 1e-12);
  return std::pow(kStretchStep, static_cast<double>(steps - kMostStretchSteps) + between);
}

}  // namespace driftlab::sonar
