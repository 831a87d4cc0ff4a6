#pragma once

// The fan's outline over a frame, with knobs to correct it.

#include "lab/lab.hpp"
#include "labs/sonar/subject.hpp"

namespace driftlab::sonar_lab {

/// `levels` is a frame of the run, which has a fan.
scene::World draw_fan(const Subject& subject, std::shared_ptr<const ByteImage> levels);
scene::Grid fan_table(const Subject& subject);

/// The parameters that dropping a knob changes; none for another action.
Settings drag_fan(const Subject& subject, const Action& action);

}  // namespace driftlab::sonar_lab
