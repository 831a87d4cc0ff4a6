#pragma once

#include "labs/laser/recording.hpp"

namespace driftlab::laser_lab {

/// mode=map: an occupancy grid from the recording's poses.
std::unique_ptr<Lab> create_map_lab(const Setup& setup, Recording recording);

}  // namespace driftlab::laser_lab
