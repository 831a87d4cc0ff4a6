#pragma once

// The files of forward-looking sonars, as sequences of polar frames in metres. Only the frames' headers are read at
// first. Both throw InputError if there are not two whole frames.

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/sonar/sequence.hpp"

namespace driftlab::io {

/// Sound Metrics' ARIS (.aris) and DIDSON (.ddf, versions 3 and 4).
FrameSequence read_sound_metrics(const std::shared_ptr<const InputFile>& file);

/// Blueprint Subsea's Oculus: its ping messages, with anything else between them.
FrameSequence read_oculus(const std::shared_ptr<const InputFile>& file);

}  // namespace driftlab::io
