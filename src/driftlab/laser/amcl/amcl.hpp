#pragma once

// A model of Nav2's AMCL, with the habits that decide how well it tracks. docs/amcl.md lists them.

#include <array>

#include "driftlab/laser/scan_kernels.hpp"

namespace driftlab::laser {

/// With Nav2's names and defaults.
struct AmclParameters {
  enum class LaserModel { kLikelihoodField, kLikelihoodFieldProb, kBeam };

  bool omnidirectional = false;
  std::array<double, 5> alphas{0.2, 0.2, 0.2, 0.2, 0.2};
  double update_min_d = 0.25;
  double update_min_a = 0.2;
  std::size_t min_particles = 500;
  std::size_t max_particles = 2000;
  double pf_err = 0.05;
  double pf_z = 0.99;

  LaserModel laser_model = LaserModel::kLikelihoodField;
  std::size_t max_beams = 60;
  double sigma_hit = 0.2;
  double z_hit = 0.5;
  double z_rand = 0.5;
  double z_short = 0.05;
  double z_max = 0.05;
  double lambda_short = 0.1;
  double laser_likelihood_max_dist = 2;
  double laser_min_range = -1;
  double laser_max_range = 100;

  bool operator==(const AmclParameters&) const = default;

  /// Whether the odometry has moved enough for an update. Each of its axes counts by itself.
  [[nodiscard]] bool due(const Pose& last, const Pose& now) const;
  /// The step between two poses of the odometry, and its noise.
  [[nodiscard]] models::WheelStep step(const Pose& last, const Pose& now) const;
  /// Of a scan's beams, it uses one in so many.
  [[nodiscard]] std::size_t beam_stride(std::size_t beams) const;
  /// How many particles resampling draws once they fill so many bins.
  [[nodiscard]] std::size_t particles_for(std::size_t bins) const;
};

/// The grid has to outlive it.
struct AmclMap {
  explicit AmclMap(const models::OccupancyGrid& map) : grid(&map), distances(models::distance_field(map)) {}

  const models::OccupancyGrid* grid;
  Image distances;
};

/// Poses are in the map's own frame.
class Amcl {
 public:
  /// `map` has to outlive it.
  Amcl(const AmclMap& map, const AmclParameters& parameters, const Pose& robot_from_laser, Random random);

  /// As if someone had set the pose by hand, to within a decimetre or so.
  void start_at(const Pose& pose);
  /// True if it has updated the filter.
  bool add(const models::LaserSweep& sweep, const Pose& odometry);
  /// The mean of the heaviest cluster at the last update, moved on by the odometry since.
  [[nodiscard]] Pose estimate(const Pose& odometry) const { return estimate_ * (last_odometry_.inverse() * odometry); }

  /// Of each particle for this scan, before they are normalised.
  [[nodiscard]] std::vector<double> weights(const bayes::ParticleCloud& cloud, const models::LaserSweep& sweep);
  /// So far: particles times beams, which is what AMCL's time goes on.
  [[nodiscard]] double beams_weighed() const { return beams_weighed_; }
  [[nodiscard]] std::size_t particles() const { return cloud_.size(); }

 private:
  [[nodiscard]] double beam_weight(const Pose& pose, const models::Scan& scan) const;
  void resample(const std::vector<double>& weights);

  const AmclMap* map_;
  AmclParameters parameters_;
  Pose robot_from_laser_;
  Random random_;
  FieldTable field_;
  double field_range_ = 0;
  bayes::ParticleCloud cloud_;
  bool begun_ = false;
  Pose last_odometry_;
  Pose estimate_;
  double beams_weighed_ = 0;
};

}  // namespace driftlab::laser
