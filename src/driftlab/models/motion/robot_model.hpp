#pragma once

#include "driftlab/models/motion/motion_model.hpp"
#include "driftlab/models/range/observation_model.hpp"

namespace driftlab::models {

/// All that a localiser assumes about its robot, and so all that can be learned.
struct RobotModel {
  MotionParameters motion;
  SensorParameters sensor;
};

}  // namespace driftlab::models
