#pragma once

#include <optional>

#include "driftlab/bayes/kld_sampling.hpp"
#include "driftlab/laser/scan_kernels.hpp"
#include "driftlab/models/range/scan_model.hpp"

namespace driftlab::laser {

/// What a laser filter believes about its robot.
struct LaserModel {
  models::OdometryAlphas alphas;
  double slip_from_turn = 0;  ///< as in WheelStep
  models::BeamMixture mixture;
  /// What one beam is worth, from 0 to 1. Neighbouring beams meet the same flaws of the map, and so tell less than
  /// independent ones would.
  double independence = 1;
  /// It shifts the particles. The alphas are about the odometry as reported, and so cover it as well.
  models::WheelBias bias;
};

struct ScanFilterOptions {
  enum class Weighting {
    /// The product over the beams, brought in by stages. A scan is far sharper than a cloud is dense: weighed at once,
    /// it leaves one particle, and that by chance. So each stage takes as much of the likelihood as the cloud can bear,
    /// and Metropolis moves then part the copies that resampling has made (Gilks and Berzuini 2001).
    kStaged,
    /// The product at once, as in the textbook.
    kProduct,
    /// As Nav2's AMCL does it: 1 plus the sum of the beams' cubed likelihoods.
    kAmcl,
  };

  models::ScanModelKind kind = models::ScanModelKind::kField;
  std::size_t least_particles = 500;
  std::size_t most_particles = 10000;
  double kld_error = 0.05;
  Weighting weighting = Weighting::kStaged;
};

/// Monte Carlo localisation in a grid with a particle count that adapts (Probabilistic Robotics, table 8.4). A step is
/// predict() and then weigh(); until accept() it can be taken again.
class ScanFilter {
 public:
  ScanFilter(const models::RangeMap& map, const ScanFilterOptions& options) : map_(&map), options_(options) {}

  /// Takes `cloud` as the prediction, with no parents.
  void place(bayes::ParticleCloud cloud);
  /// Resamples the accepted cloud and moves it, with as many particles as KLD sampling calls for.
  void predict(const models::WheelStep& step, Random& random);
  void weigh(const models::Scan& scan, const LaserModel& model, Random& random);
  /// By another field, and gently enough that a tenth of the particles keep their weight.
  void weigh_gently(const models::Scan& scan, const FieldTable& field);
  void accept();
  /// Gives half the accepted weight to `newcomers`.
  void admit(const bayes::ParticleCloud& newcomers, Random& random);

  /// As it was before the scan.
  [[nodiscard]] const bayes::ParticleCloud& prediction() const { return prediction_; }
  [[nodiscard]] const bayes::ParticleCloud& cloud() const { return filter_.cloud(); }
  [[nodiscard]] const std::vector<std::uint32_t>& parents() const { return parents_; }
  [[nodiscard]] const bayes::CloudSummary& summary() const { return filter_.summary(); }
  [[nodiscard]] const Pose& estimate() const { return estimate_; }

 private:
  void build_field(const models::BeamMixture& mixture, double max_range);
  /// The largest exponent up to `most` at which the scores leave `survivors` in effect.
  [[nodiscard]] double tolerable_exponent(double most, double survivors) const;
  void apply_scores(double exponent);
  /// Takes in the field to about the power `exponent`. Gives the part of that which is left for the weights.
  double anneal(const std::vector<Vec2>& points, double& exponent, Random& random);
  void thin(Random& random);
  void metropolis_move(const std::vector<Vec2>& points, double exponent, Random& random);
  void find_estimate();

  const models::RangeMap* map_;
  ScanFilterOptions options_;
  FieldTable field_;
  std::optional<std::array<double, 3>> field_built_for_;
  bayes::PoseBins bins_;

  models::WheelStep step_;
  bayes::ParticleCloud prediction_;
  bayes::ParticleFilter filter_;
  bayes::ParticleFilter accepted_;
  std::vector<float> scores_;           ///< of each particle: the scan's log-likelihood
  std::vector<std::uint32_t> parents_;  ///< in the accepted cloud, through all stages
  Pose estimate_;
};

}  // namespace driftlab::laser
