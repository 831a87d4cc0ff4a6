#include "driftlab/laser/scan_search.hpp"

#include <algorithm>

#include "driftlab/core/statistics.hpp"
#include "driftlab/laser/scan_matcher.hpp"
#include "driftlab/models/range/scan_model.hpp"

namespace driftlab::laser {
namespace {

constexpr double kBluntWidth = 0.3;
constexpr double kDrawsPerArea = 1000;
constexpr double kMostDraws = 3e6;
constexpr std::size_t kChunk = 8192;
constexpr std::size_t kSearchPoints = 32;
constexpr std::size_t kCandidates = 300;

struct Scored {
  float score, x, y, heading;
};

/// Leaves the best `count`, in order. Equal scores are common, and must not be left to the library's sort.
void keep_best(std::vector<Scored>& all, std::size_t count) {
  std::stable_sort(all.begin(), all.end(), [](const Scored& a, const Scored& b) { return a.score > b.score; });
  all.resize(std::min(count, all.size()));
}

}  // namespace

ScanSearch::ScanSearch(const models::RangeMap& map) : map_(&map) {
  blunt_.build(
      map, [](double distance) { return std::log(std::exp(-square(distance / kBluntWidth) / 2) + 0.1); },
      5 * kBluntWidth);
}

bayes::ParticleCloud ScanSearch::best_of_many(const models::Scan& scan, std::size_t count, Random& random) const {
  const std::vector<Vec2> ends = scan.end_points();
  std::vector<Vec2> points;
  for (const std::size_t i : spread_indices(ends.size(), kSearchPoints)) points.push_back(ends[i]);
  const auto draws = std::max(static_cast<std::size_t>(std::min(kDrawsPerArea * map_->free_area(), kMostDraws)), count);

  std::vector<Scored> best;
  float bar = -HUGE_VALF;
  bayes::ParticleCloud chunk;
  chunk.reset(kChunk);
  std::vector<float> scores;
  for (std::size_t drawn = 0; drawn < draws; drawn += kChunk) {
    for (std::size_t i = 0; i < kChunk; ++i)
      chunk.set_pose(i, {map_->draw_free(random), Angle(random.uniform(-kPi, kPi))});
    blunt_.sum_over(chunk, points, scores);
    for (std::size_t i = 0; i < kChunk; ++i) {
      if (scores[i] > bar) best.push_back({scores[i], chunk.x[i], chunk.y[i], chunk.heading[i]});
    }
    if (best.size() < 2 * count) continue;
    keep_best(best, count);
    bar = best.back().score;
  }
  keep_best(best, count);
  bayes::ParticleCloud cloud;
  cloud.reset(count);
  for (std::size_t i = 0; i < count; ++i) cloud.set_pose(i, {{best[i].x, best[i].y}, Angle(best[i].heading)});
  return cloud;
}

ScanSearch::Place ScanSearch::settle(const models::Scan& scan, const Pose& guess) const {
  const std::vector<Vec2> points = scan.end_points();
  Pose pose = guess;
  for (const double width : {kBluntWidth, kBluntWidth / 3})
    pose = match_scan(*map_, points, pose, width, 6).poses.back();
  return {pose, models::scan_fit(*map_, pose, scan)};
}

std::vector<ScanSearch::Place> ScanSearch::places(const models::Scan& scan, Random& random) const {
  const bayes::ParticleCloud candidates = best_of_many(scan, kCandidates, random);
  std::vector<Place> found;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Pose guess = candidates.pose(i);
    const auto near = [&](const Place& place) {
      return (place.pose.position - guess.position).norm() < 0.3 && std::abs(place.pose.heading - guess.heading) < 0.15;
    };
    if (std::none_of(found.begin(), found.end(), near)) found.push_back(settle(scan, guess));
  }
  std::stable_sort(found.begin(), found.end(), [](const Place& a, const Place& b) { return a.fit > b.fit; });
  const double bar = found.front().fit - 0.1;
  std::erase_if(found, [&](const Place& place) { return place.fit < bar; });
  return found;
}

}  // namespace driftlab::laser
