#pragma once

// PROSAC (Chum and Matas 2005): RANSAC that tries the most trusted matches first.

#include <complex>
#include <optional>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::vision {

/// A turn, a scaling and a shift, as complex numbers.
struct Similarity {
  std::complex<double> factor = 1;
  Vec2 shift;

  Vec2 operator*(Vec2 point) const { return point * factor.real() + point.left() * factor.imag() + shift; }
};

struct RankedMatch {
  Vec2 from;
  Vec2 to;
  double scale = 1;  ///< that the match itself suggests
};

struct SimilarityFit {
  Similarity similarity;
  std::vector<std::size_t> inliers;
  int draws = 0;
};

/// `matches` has the best first. One agrees if it is within `tolerance`, in the unit of `from`, and its scale is about
/// right. Nothing if fewer than `least` do.
std::optional<SimilarityFit> prosac(const std::vector<RankedMatch>& matches, double tolerance, std::size_t least);

}  // namespace driftlab::vision
