#include "driftlab/sonar/fusion/step_chain.hpp"

#include "driftlab/models/motion/motion_model.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kRecentSteps = 5;

/// The motion that gives `whole` when it is repeated `parts` times.
Pose share_of(const Pose& whole, std::size_t parts) {
  const double turn = whole.heading.radians();
  const double part = turn / static_cast<double>(parts);
  const double shrink = models::chord_ratio(part) / (models::chord_ratio(turn) * static_cast<double>(parts));
  return {rotated(whole.position, Angle((part - turn) / 2)) * shrink, Angle(part)};
}

}  // namespace

std::optional<Pose> StepChain::recent_motion() const {
  std::optional<Pose> mean;
  std::size_t used = 0;
  for (std::size_t frame = matched_; frame > 0 && used < kRecentSteps; --frame) {
    if (steps_[frame].kind == Kind::kBridged) continue;
    mean = interpolate(mean.value_or(Pose{}), steps_[frame].motion.mean, 1.0 / static_cast<double>(++used));
  }
  return mean;
}

void StepChain::set(std::size_t frame, const Step& step) {
  steps_[frame] = step;
  poses_[frame] = poses_[frame - 1] * step.motion.mean;
  const std::size_t anchor = anchors_[frame - 1];
  const double moved = (poses_[frame].position - poses_[anchor].position).norm();
  distances_[frame] = distances_[anchor] + moved;
  const double noise =
      step.kind == Kind::kMeasured ? std::sqrt(step.motion.covariance.topLeftCorner<2, 2>().trace()) : 0;
  anchors_[frame] = moved >= std::max(still_, 3 * noise) ? frame : anchor;
}

void StepChain::fill(std::size_t end, const Pose& motion, Kind kind) {
  const double relative_deviation = kind == Kind::kSpanned ? 0.25 : 0.5;
  const double deviation = relative_deviation * std::max(motion.position.norm(), still_);
  const Eigen::Vector3d deviations(deviation, deviation,
                                   relative_deviation * (std::abs(motion.heading.radians()) + 0.02));
  for (std::size_t frame = matched_ + 1; frame < end; ++frame) {
    set(frame, {{motion, deviations.cwiseAbs2().asDiagonal()}, kind});
  }
}

void StepChain::add(const std::optional<Link>& link) {
  const std::size_t frame = steps_.size();
  steps_.emplace_back();
  poses_.emplace_back();
  distances_.push_back(0);
  anchors_.push_back(0);
  if (!link) {
    fill(frame + 1, recent_motion().value_or(Pose{}), Kind::kBridged);
    return;
  }
  if (link->from > matched_) {
    // The track starts again after a gap, which is now known from both sides.
    fill(frame, interpolate(recent_motion().value_or(link->motion.mean), link->motion.mean, 0.5), Kind::kBridged);
    set(frame, {link->motion});
  } else {
    const Pose motion = poses_[matched_].inverse() * poses_[link->from] * link->motion.mean;
    if (frame == matched_ + 1) {
      set(frame, {{motion, link->motion.covariance * (link->from == matched_ ? 1 : 2)}});
    } else {
      fill(frame + 1, share_of(motion, frame - matched_), Kind::kSpanned);
    }
  }
  matched_ = frame;
}

void StepChain::retract() {
  steps_.pop_back();
  poses_.pop_back();
  distances_.pop_back();
  anchors_.pop_back();
}

void StepChain::revise(const std::vector<Pose>& poses) {
  for (std::size_t frame = 1; frame < steps_.size(); ++frame) {
    set(frame, {{poses[frame - 1].inverse() * poses[frame], steps_[frame].motion.covariance}, steps_[frame].kind});
  }
}

std::size_t StepChain::count(Kind kind) const {
  return static_cast<std::size_t>(
      std::count_if(steps_.begin() + 1, steps_.end(), [&](const Step& step) { return step.kind == kind; }));
}

}  // namespace driftlab::sonar
