#include "driftlab/laser/pass.hpp"

#include <functional>

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {

Pass::Pass(const MappedLog& log, const ScanSearch& search, const PassOptions& options, const LaserModel& model,
           Learning learning, Random random)
    : cell_(log.map->grid().resolution),
      sweeps_(log.sweeps),
      robot_from_laser_(log.robot_from_laser),
      options_(options),
      em_(model),
      learning_(learning),
      random_(random),
      localiser_(*log.map, search, options.localiser),
      learner_(*log.map, options.localiser.filter.kind, options.guess,
               learning == Learning::kOnline ? std::optional(options.memory) : std::nullopt) {}

void Pass::refit() {
  em_.iterate([&](const LaserModel& /*model*/) -> const ScanLearner& { return learner_; },
              std::mem_fn(&ScanLearner::maximise));
}

void Pass::update(const models::LaserSweep& sweep, const models::OdometryMotion& motion) {
  const models::Scan scan = sweep.scan(options_.beams, robot_from_laser_);
  const ScanReport report = localiser_.step(motion, scan, model(), random_);
  odometry_at_update_ = sweep.odometry;
  const bool news = learning_ != Learning::kOff && learner_.add(localiser_.filter(), report, scan, model(), random_);
  if (news && learning_ == Learning::kOnline) refit();

  const bayes::ParticleCloud& cloud = localiser_.filter().prediction();
  PassUpdate& belief = beliefs_.emplace_back(PassUpdate{report.state, report.fit, cloud.size(), model()});
  if (!options_.keep_clouds) return;
  const bool wide = report.state == ScanReport::State::kSearching && beliefs_.size() < 2000;
  for (const std::size_t i : spread_indices(cloud.size(), wide ? 4000 : 400))
    belief.cloud.push_back({cloud.x[i], cloud.y[i]});
}

Fix Pass::fix_at(const Pose& odometry) const {
  const Pose& estimate = localiser_.filter().estimate();
  const bayes::CloudSummary& cloud = localiser_.filter().summary();
  const models::OdometryMotion motion = models::OdometryMotion::between(odometry_at_update_, odometry);
  const models::OdometryMotion noise = models::OdometryModel(model().alphas, motion).deviation();
  const Vec2 ahead = unit_vector(estimate.heading + motion.first_turn);
  const double swerve = std::sqrt(cloud.heading_variance + square(noise.first_turn));
  // However many beams agree, the map places its walls only to within a cell.
  const double of_map = square(cell_) / 12;
  return {estimate * (odometry_at_update_.inverse() * odometry), beliefs_.size() - 1,
          cloud.covariance + Covariance2::along(cloud.mean.position - estimate.position) +
              Covariance2::along(ahead * noise.distance) +
              Covariance2::along(ahead.left() * (swerve * motion.distance)) + Covariance2{of_map, 0, of_map},
          square(swerve) + square(noise.second_turn) + square(cloud.mean.heading - estimate.heading)};
}

void Pass::step() {
  const models::LaserSweep& sweep = (*sweeps_)[fixes_.size()];
  const models::OdometryMotion motion = models::OdometryMotion::between(odometry_at_update_, sweep.odometry);
  if (fixes_.empty() || std::abs(motion.distance) >= options_.update_distance ||
      std::abs(wrap_angle(motion.turn())) >= options_.update_turn)
    update(sweep, motion);
  fixes_.push_back(fix_at(sweep.odometry));
  if (!finished() || learning_ == Learning::kOff) return;
  learner_.finish(model(), random_);
  if (learning_ == Learning::kOnline) refit();
}

}  // namespace driftlab::laser
