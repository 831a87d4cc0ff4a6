#include "labs/catalogue.hpp"

#include "labs/adaptive/definition.hpp"
#include "labs/auv/definition.hpp"
#include "labs/boom/definition.hpp"
#include "labs/control/definition.hpp"
#include "labs/docking/definition.hpp"
#include "labs/explore/definition.hpp"
#include "labs/imu/definition.hpp"
#include "labs/kalman/definition.hpp"
#include "labs/laser/definition.hpp"
#include "labs/models/definition.hpp"
#include "labs/monoslam/definition.hpp"
#include "labs/sonar/definition.hpp"

namespace driftlab {

const Catalogue& all_labs() {
  static const Catalogue kLabs{
      adaptive_lab::definition(), sonar_lab::definition(),   auv_lab::definition(),     imu_lab::definition(),
      models_lab::definition(),   laser_lab::definition(),   control_lab::definition(), kalman_lab::definition(),
      monoslam_lab::definition(), explore_lab::definition(), docking_lab::definition(), boom_lab::definition(),
  };
  return kLabs;
}

}  // namespace driftlab
