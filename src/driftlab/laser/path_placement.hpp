#pragma once

#include <optional>

#include "driftlab/laser/pass.hpp"

namespace driftlab::laser {

/// Where a path that SLAM has found lies in a map. Poses are in the map's own frame.
struct PathPlacement {
  Pose start;
  double fit = 0;                   ///< the mean of scan_fit along the whole path
  std::optional<Pose> other_start;  ///< one from which the path fits about as well, as in a symmetric room
};

/// A few scans propose places, and each is judged by following the path from there. That tells apart rooms which look
/// alike from their doors. `path` has the robot's pose for each sweep, in any frame.
PathPlacement place_path(const MappedLog& log, const ScanSearch& search, const std::vector<Pose>& path, Random random);

}  // namespace driftlab::laser
