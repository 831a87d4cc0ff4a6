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
      adaptive::definition(), sonar::definition(),   auv::definition(),     imu::definition(),
      models::definition(),   laser::definition(),   control::definition(), kalman::definition(),
      monoslam::definition(), explore::definition(), docking::definition(), boom::definition(),
  };
  return kLabs;
}

}  // namespace driftlab
