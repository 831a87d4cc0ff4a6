#pragma once

#include "labs/boom/operation.hpp"
#include "labs/docking/picture.hpp"

namespace driftlab::boom_lab {

scene::Scene draw(const Operation& operation, const docking_lab::CameraPainter& camera, const scene::View& view,
                  double duration);

}  // namespace driftlab::boom_lab
