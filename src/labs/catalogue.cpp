#include "labs/catalogue.hpp"

#include "labs/adaptive/definition.hpp"
#include "labs/auv/definition.hpp"
#include "labs/control/definition.hpp"
#include "labs/imu/definition.hpp"
#include "labs/laser/definition.hpp"
#include "labs/models/definition.hpp"
#include "labs/sonar/definition.hpp"

namespace driftlab {

const Catalogue& all_labs() {
  static const Catalogue kLabs{
      adaptive::definition(), sonar::definition(), auv::definition(),     imu::definition(),
      models::definition(),   laser::definition(), control::definition(),
  };
  return kLabs;
}

}  // namespace driftlab
