#pragma once

// A side-scan trace begins with the water column, which is quiet until the first echo from the seabed straight below.
// That tells the altitude, and which end of the trace is the near one.

#include "driftlab/io/sonar/ping_reader.hpp"

namespace driftlab::io {

/// The mean of a trace's samples between two ranges; 0 outside it. At least one sample counts.
float mean_between(const EchoTrace& trace, double from, double to);

/// The range at which a trace first rises well above the water's level, past the transmitted pulse. 0 if it does not.
double first_echo(const EchoTrace& trace);

/// Whether port and starboard run from far to near, by a sample of pings as the file has them.
std::array<bool, 2> reversed_sides(const std::vector<Echoes>& pings, const LineFacts& facts);

}  // namespace driftlab::io
