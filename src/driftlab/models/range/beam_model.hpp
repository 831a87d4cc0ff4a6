#pragma once

// One measurement of a range finder (Probabilistic Robotics, section 6.3): a mixture of four causes.

#include <array>

#include "driftlab/core/random.hpp"

namespace driftlab::models {

/// A measurement, and the distance to the wall along its beam. A measurement of `max_range` or more is "no return".
struct RangeMeasurement {
  double range = 0;
  double expected = 0;
  double max_range = 0;
};

struct BeamMixture {
  enum Cause : std::size_t { kHit, kShort, kMax, kRandom, kCauses };
  using ByCause = std::array<double, kCauses>;

  ByCause weights{1, 0, 0, 0};  ///< z_hit, z_short, z_max and z_rand, which sum to one
  double hit_deviation = 0.2;   ///< sigma_hit, m
  double short_rate = 0.1;      ///< lambda_short, 1/m

  /// Scales the weights to sum to one. They must not all be zero.
  void normalise();

  /// Each cause's weight times its density. For "no return" they are probabilities instead, and a hit that would lie
  /// beyond the sensor's reach counts among them.
  [[nodiscard]] ByCause parts(const RangeMeasurement& measurement) const;
  [[nodiscard]] double density(const RangeMeasurement& measurement) const;
  [[nodiscard]] double sample(double expected, double max_range, Random& random) const;

  /// The likelihood field's value at this distance from the nearest wall (table 6.3). It has only hits and random
  /// measurements, and takes every other cause for random.
  [[nodiscard]] double field_density(double distance, double max_range) const;
};

/// The same curve over one beam, as Nav2's AMCL weighs its parts. It leaves out the factor 1 / (sigma sqrt(2 pi)) of a
/// hit, so z_hit has to carry it; and it asserts that the sum stays below one.
BeamMixture::ByCause amcl_weights(const BeamMixture& mixture);

}  // namespace driftlab::models
