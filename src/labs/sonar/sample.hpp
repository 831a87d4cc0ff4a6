#pragma once

#include "lab/parameters.hpp"
#include "labs/sonar/sequence.hpp"

namespace driftlab::sonar {

/// A simulated recording, with its truth and, if the parameters ask for one, a DVL's log.
Sequence sample_sequence(const Parameters& parameters, std::uint32_t seed);

}  // namespace driftlab::sonar
