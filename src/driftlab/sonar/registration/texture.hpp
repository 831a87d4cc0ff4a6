#pragma once

// What correlation works on. Speckle is new in each frame and equally strong at all frequencies, while the seabed is
// the same and mostly coarse. So each frequency is weighed by how far the frame's power there stands above the
// speckle's: the maximum-likelihood weighting of a cross-correlation (Knapp and Carter 1976). Strong frequencies are
// then partly evened out, as in plain phase correlation, which sharpens the peak.

#include <complex>

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

struct Texture {
  static constexpr int kCoarser = 3;

  Image values;                          ///< exactly 0 where masked
  Image coarse;                          ///< the same at a third of the size, for a guess that is further out
  Raster<std::complex<float>> spectrum;  ///< of the values, padded to a size that transforms quickly
};

/// `flat` comes from flattened().
Texture texture_of(const Image& flat, const ByteImage& mask);

/// With one fixed filter in place of the weighting, and no spectrum. It takes a quarter of the time.
Texture quick_texture_of(const Image& flat, const ByteImage& mask);

}  // namespace driftlab::sonar
