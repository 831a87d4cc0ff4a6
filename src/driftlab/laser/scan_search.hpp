#pragma once

#include "driftlab/laser/scan_kernels.hpp"

namespace driftlab::laser {

/// Looks for a scan all over a map.
class ScanSearch {
 public:
  struct Place {
    Pose pose;
    double fit = 0;  ///< as scan_fit
  };

  explicit ScanSearch(const models::RangeMap& map);

  /// Log-likelihoods by a field so blunt that a particle need only be near the right pose.
  [[nodiscard]] const FieldTable& blunt_field() const { return blunt_; }

  /// The `count` poses that score highest in that field, of a thousand drawn for each free square metre.
  [[nodiscard]] bayes::ParticleCloud best_of_many(const models::Scan& scan, std::size_t count, Random& random) const;

  /// The few places where the scan fits best after matching, best first.
  [[nodiscard]] std::vector<Place> places(const models::Scan& scan, Random& random) const;

  /// The place to which matching leads from `guess`.
  [[nodiscard]] Place settle(const models::Scan& scan, const Pose& guess) const;

 private:
  const models::RangeMap* map_;
  FieldTable blunt_;
};

}  // namespace driftlab::laser
