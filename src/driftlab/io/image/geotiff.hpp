#pragma once

// A grey image with its place on the Earth, as GIS programs read it (OGC GeoTIFF 1.1).

#include <string>

#include "driftlab/core/raster.hpp"

namespace driftlab::io {

struct GeoPlacement {
  Vec2 top_left;  ///< the outer corner of the first pixel
  Vec2 pixel;     ///< its width and height
  /// 4326 for degrees, or the code of a projection in metres. With 0 the coordinates are given, but not their system.
  int epsg = 0;
};

/// Level 0 is marked as no data.
std::string to_geotiff(const ByteImage& image, const GeoPlacement& placement);

/// The six lines of a world file, which places a PNG in the same way.
std::string to_world_file(const GeoPlacement& placement);

}  // namespace driftlab::io
