#pragma once

#include "lab/scene.hpp"
#include "labs/control/fleet.hpp"

namespace driftlab::control_lab {

scene::Scene draw(const Fleet& fleet, const scene::View& view);

}  // namespace driftlab::control_lab
