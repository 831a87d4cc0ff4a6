#include "labs/catalogue.hpp"

#include "labs/adaptive/definition.hpp"

namespace driftlab {

const Catalogue& all_labs() {
  static const Catalogue kLabs{
      adaptive::definition(),
  };
  return kLabs;
}

}  // namespace driftlab
