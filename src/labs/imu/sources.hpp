#pragma once

#include "lab/lab.hpp"
#include "labs/imu/recording.hpp"
#include "sim/held_imu.hpp"

namespace driftlab::imu {

ImuHints hints_of(const Parameters& parameters);
ImuErrors errors_of(const Parameters& parameters);

Recording simulate(const Parameters& parameters, std::uint32_t seed);

/// It has no samples if its mapping has questions. Throws InputError.
Recording load(const InputFiles& files, const ImuHints& hints);

}  // namespace driftlab::imu
