#pragma once

#include <map>
#include <string>
#include <vector>

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/files/input_file.hpp"
#include "driftlab/models/motion/odometry.hpp"
#include "driftlab/models/range/observation_model.hpp"

namespace driftlab::io {

struct TimedObservation {
  double time = 0;
  models::Observation observation;
};

/// A recording of one robot among known landmarks, in its own clock and frame.
struct RobotLog {
  std::string format;  ///< "plaza", "mrclam" or "driftlab"
  int robot = 0;       ///< which of MRCLAM's robots was read
  std::map<int, Vec2> landmarks;
  models::Odometry odometry;
  std::vector<TimedObservation> observations;  ///< in time order, within the odometry's span
  Trajectory truth;                            ///< may be empty
  std::vector<std::string> warnings;
};

/// Reads a Plaza, MRCLAM or Driftlab log (docs/formats.md). `robot` chooses among MRCLAM's robots; 0 takes the first.
/// Throws InputError.
RobotLog read_robot_log(const InputFiles& files, int robot = 0);

}  // namespace driftlab::io
