#include "labs/laser/pass.hpp"

#include "core/statistics.hpp"

namespace driftlab::laser {

Pass::Pass(const Recording& recording, const ScanSearch& search, const PassOptions& options, const LaserModel& model,
           Learning learning, Random random)
    : sweeps_(&recording.sweeps),
      robot_from_laser_(recording.robot_from_laser),
      options_(options),
      model_(model),
      learning_(learning),
      random_(random),
      localiser_(*recording.map, search, options.localiser),
      learner_(*recording.map, options.localiser.filter.kind, options.guess,
               learning == Learning::kOnline ? std::optional(options.memory) : std::nullopt) {}

void Pass::update(const LaserSweep& sweep, const OdometryMotion& motion) {
  const Scan scan = sweep.scan(options_.beams, robot_from_laser_);
  const ScanReport report = localiser_.step(motion, scan, model_, random_);
  odometry_at_update_ = sweep.odometry;
  const bool news = learning_ != Learning::kOff && learner_.add(localiser_.filter(), report, scan, model_, random_);
  if (news && learning_ == Learning::kOnline) model_ = learner_.maximise(model_);

  const ParticleCloud& cloud = localiser_.filter().prediction();
  Belief& belief = beliefs_.emplace_back(Belief{report.state, report.fit, cloud.size(), model_});
  if (!options_.keep_clouds) return;
  const bool wide = report.state == ScanReport::State::kSearching && beliefs_.size() < 2000;
  for (const std::size_t i : spread_indices(cloud.size(), wide ? 4000 : 400))
    belief.cloud.emplace_back(cloud.x[i], cloud.y[i]);
}

void Pass::step() {
  const LaserSweep& sweep = (*sweeps_)[fixes_.size()];
  const OdometryMotion motion = OdometryMotion::between(odometry_at_update_, sweep.odometry);
  if (fixes_.empty() || std::abs(motion.distance) >= options_.update_distance ||
      std::abs(wrap_angle(motion.turn())) >= options_.update_turn)
    update(sweep, motion);
  fixes_.push_back(
      {localiser_.filter().estimate() * (odometry_at_update_.inverse() * sweep.odometry), beliefs_.size() - 1});
  if (!finished() || learning_ == Learning::kOff) return;
  learner_.finish(model_, random_);
  if (learning_ == Learning::kOnline) model_ = learner_.maximise(model_);
}

}  // namespace driftlab::laser
