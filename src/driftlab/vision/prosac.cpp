#include "driftlab/vision/prosac.hpp"

#include "driftlab/core/random.hpp"

namespace driftlab::vision {
namespace {

constexpr int kMostDraws = 600;

Similarity least_squares(const std::vector<RankedMatch>& matches, const std::vector<std::size_t>& chosen) {
  Vec2 from;
  Vec2 to;
  for (const std::size_t i : chosen) {
    from = from + matches[i].from * (1.0 / static_cast<double>(chosen.size()));
    to = to + matches[i].to * (1.0 / static_cast<double>(chosen.size()));
  }
  std::complex<double> sum;
  double spread = 1e-9;
  for (const std::size_t i : chosen) {
    const Vec2 a = matches[i].from - from;
    const Vec2 b = matches[i].to - to;
    sum += std::complex(a.dot(b), a.left().dot(b));
    spread += a.dot(a);
  }
  return {sum / spread, to - Similarity{sum / spread} * from};
}

std::vector<std::size_t> agreeing(const std::vector<RankedMatch>& matches, const Similarity& similarity,
                                  double tolerance) {
  const double scale = std::abs(similarity.factor);
  std::vector<std::size_t> inliers;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const auto& [from, to, own] = matches[i];
    if (own < 1.5 * scale && scale < 1.5 * own && (similarity * from - to).norm() < tolerance * scale)
      inliers.push_back(i);
  }
  return inliers;
}

}  // namespace

std::optional<SimilarityFit> prosac(const std::vector<RankedMatch>& matches, double tolerance, std::size_t least) {
  if (matches.size() < std::max<std::size_t>(least, 2)) return std::nullopt;
  Random random(matches.size());
  SimilarityFit best;
  // The pool of the n best grows as fast as plain RANSAC would, in all its draws, have come upon pairs within it. Each
  // draw has the pool's newest member, so no pair is tried long before its turn.
  const auto pairs = [](std::size_t count) { return static_cast<double>(count * (count - 1)) / 2; };
  std::size_t pool = 2;
  double grow_at = 1;
  double enough = kMostDraws;
  for (; best.draws < enough; ++best.draws) {
    if (best.draws >= grow_at && pool < matches.size()) {
      ++pool;
      grow_at += std::min(std::ceil(4 * kMostDraws * (pairs(pool) - pairs(pool - 1)) / pairs(matches.size())),
                          static_cast<double>(pool));
    }
    const std::size_t newest = best.draws < grow_at ? pool - 1 : 1 + random.index(pool - 1);
    std::vector<std::size_t> inliers =
        agreeing(matches, least_squares(matches, {random.index(newest), newest}), tolerance);
    if (inliers.size() >= 3) inliers = agreeing(matches, least_squares(matches, inliers), tolerance);
    if (inliers.size() <= best.inliers.size()) continue;
    best.inliers = inliers;
    // It stops when a better set would have been hit upon with 99% certainty.
    const auto in_pool = static_cast<double>(
        std::count_if(inliers.begin(), inliers.end(), [&](std::size_t i) { return i < pool + least; }));
    const double chance = std::min(square(in_pool / static_cast<double>(pool + least)), 0.9);
    if (inliers.size() >= least) enough = std::min(enough, best.draws + std::log(0.01) / std::log(1 - chance - 1e-9));
  }
  if (best.inliers.size() < least) return std::nullopt;
  best.similarity = least_squares(matches, best.inliers);
  return best;
}

}  // namespace driftlab::vision
