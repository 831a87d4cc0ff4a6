#pragma once

#include "driftlab/io/sonar/sequence.hpp"
#include "lab/parameters.hpp"

namespace driftlab::sonar_lab {

/// A simulated recording, with its truth and, if the parameters ask for one, a DVL's log.
io::FrameSequence sample_sequence(const Parameters& parameters, std::uint32_t seed);

}  // namespace driftlab::sonar_lab
