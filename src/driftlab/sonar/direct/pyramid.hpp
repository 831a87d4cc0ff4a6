#pragma once

// A frame as a direct method sees it: its detail at each of a few scales, which is a Laplacian pyramid (Burt and
// Adelson 1983). The coarsest band is small enough to search, and the finest holds the small things that tell one
// place from another.

#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

struct Band {
  /// Of unit variance, and evened out so that a bright quay does not outweigh all the stones before it. Exactly 0 where
  /// nothing is seen.
  Image values;
  ImagePlane plane;   ///< its cells are square
  double area = 0;    ///< cells that are seen
  Vec2 centroid;      ///< of those, in the plane
  double radius = 0;  ///< their root mean square distance from it

  [[nodiscard]] double cell() const { return plane.pixel.x; }
};

/// The finest first. Frames that are to be registered need the same cells.
using Pyramid = std::vector<Band>;

/// The sizes of a pyramid's cells, for an image with this mask.
std::vector<double> pyramid_cells(const ByteImage& mask, const ImagePlane& plane);

/// `level` is a logarithm of the echoes, and `mask` is 0 where it is known.
Pyramid pyramid_of(const Image& level, const ByteImage& mask, const ImagePlane& plane,
                   const std::vector<double>& cells);

}  // namespace driftlab::sonar
