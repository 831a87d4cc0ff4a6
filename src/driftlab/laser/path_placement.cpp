#include "driftlab/laser/path_placement.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {
namespace {

bool same_place(const Pose& a, const Pose& b) {
  return (a.position - b.position).norm() < 0.5 && std::abs(a.heading - b.heading) < 0.3;
}

}  // namespace

PathPlacement place_path(const MappedLog& log, const ScanSearch& search, const std::vector<Pose>& path, Random random) {
  constexpr std::size_t kJudgedMarks = 30;
  constexpr std::size_t kPlacesOfScan = 12;
  std::vector<std::size_t> marks{0};
  for (std::size_t scan = 1; scan < path.size(); ++scan) {
    if (!same_place(path[marks.back()], path[scan])) marks.push_back(scan);
  }
  const auto scan_at = [&](std::size_t mark) { return (*log.sweeps)[marks[mark]].scan(90, log.robot_from_laser); };
  // Each match corrects the next guess, so neither the path nor the map need be quite straight.
  const auto follow = [&](const Pose& start, std::size_t count) {
    PathPlacement placement{search.settle(scan_at(0), start).pose};
    Pose map_from_path = start * path[0].inverse();
    for (std::size_t mark = 0; mark < count; ++mark) {
      const ScanSearch::Place place = search.settle(scan_at(mark), map_from_path * path[marks[mark]]);
      if (place.fit > 0.5) map_from_path = place.pose * path[marks[mark]].inverse();
      placement.fit += place.fit / static_cast<double>(count);
    }
    return placement;
  };

  const std::size_t judged = std::min(marks.size(), kJudgedMarks);
  std::vector<PathPlacement> found;
  for (const std::size_t mark : spread_indices(judged, 3)) {
    std::size_t tried = 0;
    for (const ScanSearch::Place& place : search.places(scan_at(mark), random)) {
      const Pose start = place.pose * (path[marks[mark]].inverse() * path[0]);
      const auto known = [&](const PathPlacement& each) { return same_place(each.start, start); };
      if (std::none_of(found.begin(), found.end(), known) && ++tried <= kPlacesOfScan)
        found.push_back(follow(start, judged));
    }
  }
  std::stable_sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.fit > b.fit; });
  PathPlacement best = follow(found[0].start, marks.size());
  for (const PathPlacement& other : found) {
    if (best.other_start || other.fit < found[0].fit - 0.04 || same_place(other.start, best.start)) continue;
    if (follow(other.start, marks.size()).fit > best.fit - 0.04) best.other_start = other.start;
  }
  return best;
}

}  // namespace driftlab::laser
