#pragma once

#include "viewer/ui.hpp"

namespace driftlab::viewer {

/// Play, step, scrub and speed; or, while long work is under way, its progress and a button to end it.
void draw_timeline(Ui& ui, ImRect area, const scene::Frame& frame);

}  // namespace driftlab::viewer
