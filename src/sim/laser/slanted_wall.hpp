#pragma once

// Why a range finder reads a slanted wall otherwise than one that it faces.

#include "driftlab/core/random.hpp"

namespace driftlab::sim {

struct SlantedWall {
  double beam_width = 0;   ///< rad, between the half-power edges
  double roughness = 0.1;  ///< the share of the echo that scatters every way; the rest is mirrored
  double distance = 2;     ///< m, along the beam's axis
  double max_range = 5;
  double noise = 0.02;  ///< m

  /// The first part of the beam whose echo passes the threshold gives the range. If none does, the mirrored beam may
  /// come back from something else.
  [[nodiscard]] double measure(double incidence, Random& random) const;
};

/// The strength that comes back from a surface met at that angle from its normal: 1 if it is met head on.
double backscatter(double incidence, double roughness);

/// Whether an echo that is `strength` times the threshold on average passes it. Echoes fade by Rayleigh's law.
inline bool is_heard(double strength, Random& random) {
  return random.uniform() < std::exp(-1 / (strength + 1e-9));
}

}  // namespace driftlab::sim
