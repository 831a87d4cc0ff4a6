#pragma once

#include "labs/laser/comparison.hpp"

namespace driftlab::laser_lab {

/// Of one filter over the first scans.
struct Scores {
  /// m. An estimate that is further off than this has lost the robot.
  static constexpr double kLost = 0.5;

  // Against the reference, where there is one.
  std::optional<double> rmse;
  double heading_rmse = 0;
  double final_error = 0;
  std::optional<std::size_t> found_at;  ///< the scan from which it is never lost again
  double rmse_since_found = 0;

  // From the filter alone.
  double mean_fit = 0;
  double mean_particles = 0;
  double tracking_share = 0;
};

Scores score(const Comparison& comparison, const laser::Pass& pass, std::size_t scans);

/// A learned value, with its name in parameters, results and Nav2.
struct ModelField {
  const char* key;
  const char* label;
  double (*value)(const laser::LaserModel&);
};

/// The four alphas first. The likelihood field has fewer than the beam model.
std::vector<ModelField> model_fields(models::ScanModelKind kind);

/// What the simulator used, as far as it means the same as what is learned.
std::optional<double> true_value(const Comparison& comparison, const ModelField& field);

}  // namespace driftlab::laser_lab
