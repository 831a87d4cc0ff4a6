#pragma once

// The true world of an experiment. Missions are simulated in it and scored against it; planners never see it.

#include "driftlab/control/exploration/water_chart.hpp"
#include "lab/lab.hpp"
#include "sim/sonar/tank.hpp"

namespace driftlab::explore_lab {

/// m from the middle of a gap to its sides: half a cell more than the planner asks for, and some to line up.
inline constexpr double kPassable = control::kPassingRoom + 0.15;

struct Site {
  models::OccupancyGrid world;
  bool is_tank = true;
  std::vector<Box> obstacles;  ///< of a tank, in the world's frame
  Pose start;                  ///< in the grid's frame, as is all else
  models::EchoModel sonar;
  bool has_beams = false;  ///< they give ranges, and the cells no signals of their own
  ByteImage observable;
  std::size_t observable_count = 0;
  std::size_t water_count = 0;
  double hidden_area = 0;  ///< m² of water that no reachable place has in view

  /// Throws InputError.
  explicit Site(const Setup& setup);

  /// Enough of it to mention.
  [[nodiscard]] bool has_sealed_water() const { return hidden_area > 2; }
};

/// The parameter `obstacles`. Throws InputError.
std::vector<Box> parse_obstacles(const std::string& text);
std::string format_obstacles(const std::vector<Box>& obstacles);
inline constexpr std::size_t kMostObstacles = 40;

}  // namespace driftlab::explore_lab
