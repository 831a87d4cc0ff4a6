#include "driftlab/laser/amcl/amcl_trial.hpp"

namespace driftlab::laser {

AmclTrial::AmclTrial(const AmclLog& log, const AmclMap& map, const AmclParameters& parameters,
                     std::vector<Stretch> stretches, Random random)
    : log_(&log),
      parameters_(parameters),
      amcl_(std::in_place, map, parameters, log.robot_from_laser, random),
      stretches_(std::move(stretches)) {}

void AmclTrial::step() {
  if (!amcl_) return;
  Amcl& amcl = *amcl_;
  const std::vector<models::LaserSweep>& sweeps = *log_->sweeps;
  Stretch& stretch = stretches_[stretch_];
  for (bool updated = false; !updated && stretch.first < stretch.end;) {
    const std::size_t scan = stretch.first++;
    const std::optional<Pose>& truth = log_->path[scan];
    if (truth && started_) seconds_ += std::max(sweeps[scan].time - sweeps[scan - 1].time, 0.0);
    if (truth && !started_) amcl.start_at(*truth);
    started_ = truth.has_value();
    if (!truth) continue;
    updated = amcl.add(sweeps[scan], log_->odometry[scan]);
    updates_ += updated ? 1 : 0;
    particles_ += updated ? static_cast<double>(amcl.particles()) : 0;
    const Pose estimate = amcl.estimate(log_->odometry[scan]);
    errors_.push_back({scan, (estimate.position - truth->position).norm(), estimate.heading - truth->heading});
  }
  beams_weighed_ = amcl.beams_weighed();
  if (stretch.first < stretch.end) return;
  ++stretch_;
  started_ = false;
  if (finished()) amcl_.reset();
}

double AmclTrial::rmse(std::size_t first, double lever) const {
  double squares = 0;
  double count = 0;
  for (const auto& [scan, position, heading] : errors_) {
    if (scan < first) continue;
    squares += square(position) + square(lever * heading);
    ++count;
  }
  return std::sqrt(squares / std::max(count, 1.0));
}

}  // namespace driftlab::laser
