#pragma once

// Factor graphs as text, with a tag at the start of each line: PyFG, g2o, TORO, and GTSAM's ODOMETRY and LANDMARK.

#include "driftlab/io/logs/log_builder.hpp"

namespace driftlab::io {

bool is_graph_log(const TextTable& table);

/// Reads one robot's chain of odometry, and what it saw from there. PyFG's vertices are the truth and the map. Those of
/// g2o are first guesses, and are not used.
LogSource read_graph_log(const TextTable& table, LogBuilder& builder);

}  // namespace driftlab::io
