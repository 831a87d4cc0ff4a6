#pragma once

#include "labs/laser/recording.hpp"

namespace driftlab::laser {

/// mode=map: an occupancy grid from the recording's poses.
std::unique_ptr<Lab> create_map_lab(const Setup& setup, Recording recording);

}  // namespace driftlab::laser
