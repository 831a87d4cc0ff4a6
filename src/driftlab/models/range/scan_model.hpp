#pragma once

// How well a whole scan fits a map from one pose: three answers from Probabilistic Robotics, chapter 6.

#include "driftlab/models/range/beam_model.hpp"
#include "driftlab/models/range/range_map.hpp"
#include "driftlab/models/range/scan.hpp"

namespace driftlab::models {

enum class ScanModelKind {
  /// Table 6.3: only the distance from each end point to the nearest wall counts. Smooth and quick, but it sees through
  /// walls.
  kField,
  /// Table 6.1: each beam is cast through the map. Physical, but a small turn can take a beam past a corner.
  kBeam,
  /// Section 6.5: the scan is a small map of free and occupied places, which is correlated with the large one.
  kCorrelation,
};

struct ScanModel {
  /// No one beam can rule a pose out.
  static constexpr double kLeastDensity = 1e-6;

  const RangeMap* map = nullptr;
  ScanModelKind kind = ScanModelKind::kField;
  BeamMixture mixture;

  /// With the beams taken as independent. A correlation counts once for every beam, as if it were their mean
  /// likelihood.
  [[nodiscard]] double log_likelihood(const Pose& pose, const Scan& scan) const;

  /// Pearson's coefficient between the scan's map and this one, whose walls are blurred by the deviation of a hit.
  [[nodiscard]] double correlation(const Pose& pose, const Scan& scan) const;

  /// Each beam beside what the model expects of it, for fitting the mixture. For the field, the expected range is off
  /// by the distance to the nearest wall, and beams with no return are left out.
  [[nodiscard]] std::vector<RangeMeasurement> measurements(const Pose& pose, const Scan& scan) const;
  [[nodiscard]] auto readings(const Pose& pose, const Scan& scan) const {
    return measurements(pose, scan);
  }  ///< its name in 1.0
};

/// The share of the beams that pass through no wall, and end at one if they return. It needs no model of the noise.
double scan_fit(const RangeMap& map, const Pose& pose, const Scan& scan);

}  // namespace driftlab::models
