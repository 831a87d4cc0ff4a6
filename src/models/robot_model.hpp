#pragma once

#include "models/motion_model.hpp"
#include "models/sighting_model.hpp"

namespace driftlab {

/// All that a localiser assumes about its robot, and so all that can be learned.
struct RobotModel {
  MotionParameters motion;
  SensorParameters sensor;
};

}  // namespace driftlab
