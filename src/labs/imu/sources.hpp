#pragma once

#include "driftlab/io/imu/read_imu.hpp"
#include "lab/lab.hpp"
#include "sim/inertial/held_imu.hpp"

namespace driftlab::imu_lab {

io::ImuHints hints_of(const Parameters& parameters);
sim::ImuErrors errors_of(const Parameters& parameters);
/// Those that a sketch may use, the likeliest first.
const std::vector<std::string>& baud_rates();

io::ImuRecording simulate(const Parameters& parameters, std::uint32_t seed);

}  // namespace driftlab::imu_lab
