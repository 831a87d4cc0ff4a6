#pragma once

#include "labs/laser/recording.hpp"

namespace driftlab::laser_lab {

std::unique_ptr<Lab> create_laser_lab(const Setup& setup, Recording recording);

}  // namespace driftlab::laser_lab
