#pragma once

// Positions on the WGS 84 ellipsoid. A place is {longitude, latitude} in degrees, as in GeoJSON.

#include "driftlab/core/geometry.hpp"

namespace driftlab::io {

/// Metres east and north of an origin. It is meant for a survey line: 10 km out at 60° north, east is 0.3% off.
class LocalMap {
 public:
  explicit LocalMap(Vec2 origin);

  [[nodiscard]] Vec2 to_metres(Vec2 place) const;
  [[nodiscard]] Vec2 to_place(Vec2 metres) const;

 private:
  Vec2 origin_;
  Vec2 metres_per_degree_;
};

/// The place of a UTM easting and northing. `zone` is negative south of the equator.
Vec2 place_of_utm(Vec2 metres, int zone);

}  // namespace driftlab::io
