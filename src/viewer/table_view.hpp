#pragma once

#include "viewer/ui.hpp"

namespace driftlab::viewer {

/// A scrolling table, with names on the left and figures on the right.
void draw_table(Ui& ui, const ImRect& area, const scene::Grid& grid, int index);

}  // namespace driftlab::viewer
