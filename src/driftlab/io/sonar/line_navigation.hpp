#pragma once

#include <string>
#include <vector>

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/sonar/ping_reader.hpp"

namespace driftlab::io {

/// Where the sonar was at each ping.
struct LineNavigation {
  /// Metres east and north of the first fix, with the heading anticlockwise from east. Empty if there are no fixes.
  Trajectory track;
  std::vector<double> distance;  ///< m along the fixes, at each ping
  Vec2 origin;                   ///< the first fix, as the file has it
  bool in_degrees = false;
  bool dead_reckoned = false;  ///< from the speed, so it has no place on the Earth
  std::vector<std::string> warnings;
};

/// A recorder repeats its last fix until the next one comes, so positions are interpolated between changes.
LineNavigation navigation_of(const PingReader& reader);

}  // namespace driftlab::io
