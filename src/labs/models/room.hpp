#pragma once

// What the two topics about scans share.

#include "driftlab/models/range/range_map.hpp"
#include "driftlab/models/range/scan.hpp"
#include "lab/lab.hpp"

namespace driftlab::models_lab {

struct Room {
  static constexpr double kMaxRange = 12;

  models::RangeMap map;
  scene::Picture picture;

  static const Room& the();

  [[nodiscard]] Box area() const { return {{}, map.grid().size()}; }
  /// The parameter's pose. Throws InputError unless it is in free space.
  [[nodiscard]] Pose free_pose(const Parameters& parameters, const std::string& key) const;
  /// The change that `action` makes to the pose `key`. One that would leave free space is not made.
  [[nodiscard]] Settings drag(const Parameters& parameters, const std::string& key, const Action& action) const;
};

/// exp(-distance^2 / 2 width^2) for each cell, as a shade.
scene::Picture field_picture(const models::RangeMap& map, double width);

}  // namespace driftlab::models_lab
