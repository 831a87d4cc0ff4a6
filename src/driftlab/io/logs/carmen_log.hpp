#pragma once

// CARMEN's log files: a message a line, of which FLASER, ROBOTLASER1, TRUEPOS and a few PARAMs are read.

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/text/text_table.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::io {

struct CarmenLog {
  std::vector<models::LaserSweep> sweeps;  ///< in the file's order, whatever their times
  Pose robot_from_laser;
  Trajectory true_poses;
  std::vector<std::string> warnings;
};

bool is_carmen_log(const TextTable& table);

/// FLASER lines do not say how wide their fan is. `field_of_view` does, in radians. Throws InputError.
CarmenLog read_carmen_log(const TextTable& table, double field_of_view = kPi);

/// As ROBOTLASER1 lines.
std::string to_carmen(const std::vector<models::LaserSweep>& sweeps);

}  // namespace driftlab::io
