#include "driftlab/sonar/odometer.hpp"

namespace driftlab::sonar {
namespace {

/// Pixels of the reduced frame, under which the picture has hardly moved.
constexpr double kStill = 6;
constexpr std::size_t kTrustedInliers = 4;
/// The direct method keeps a key frame until the view has moved by this share of its radius, or the correlation has
/// fallen to this share of the first.
constexpr double kKeyReach = 0.25;
constexpr double kKeyLikeness = 0.7;

/// Within 60°. False if nothing was found.
bool heads_like(const Registration& found, const PoseEstimate& step) {
  if (!found.earlier_from_later) return false;
  const Vec2 a = found.earlier_from_later->mean.position;
  const Vec2 b = step.mean.position;
  return a.x * b.x + a.y * b.y > 0.5 * a.norm() * b.norm();
}

}  // namespace

Eigen::Matrix3d unmodelled_covariance(const Pose& motion, double extent) {
  const double travel = motion.position.norm();
  const double turn = std::abs(motion.heading.radians());
  const double length = 0.025 * travel + 0.003 * turn * extent;
  return Eigen::Vector3d(length, length, 0.005 * turn + 0.012 * travel / extent).cwiseAbs2().asDiagonal();
}

Odometer::Odometer(const SonarMatcher& matcher, MatchMethod method, bool tracks)
    : matcher_(&matcher),
      method_(method),
      tracks_(tracks),
      chain_((matcher.is_direct(method) ? 2 : kStill) * std::min(matcher.plane().pixel.x, matcher.plane().pixel.y)) {}

Registration Odometer::match(const Held& from, const SonarFrame& frame) const {
  const bool steady = records_.back().matched;
  const Pose last_step = steady ? chain_.steps().back().motion.mean : Pose{};
  const Pose from_from_last = steady ? chain_.poses()[from.index].inverse() * chain_.poses().back() : Pose{};
  const Pose expected = from_from_last * last_step;
  if (tracks_ && steady) {
    if (Registration found = matcher_->track(*from.frame, frame, expected); found.earlier_from_later) return found;
  }
  if (matcher_->is_direct(method_)) return matcher_->match_directly(*from.frame, frame, expected);
  return matcher_->match(*from.frame, frame, method_);
}

std::pair<Odometer::Held, Registration> Odometer::best_match(const SonarFrame& frame) const {
  Registration found = match(key_, frame);
  // Across a gap the frames may not overlap at all, and ripples can still correlate. The direct method has ruled that
  // out.
  const bool weak = records_.size() > 1 && !records_.back().matched && found.inliers.size() < kTrustedInliers &&
                    !matcher_->is_direct(method_) && previous_.index + 1 == records_.size();
  if (weak && key_.index > 0 && !heads_like(found, chain_.steps()[key_.index].motion)) {
    found.earlier_from_later.reset();
  }
  if ((!found.earlier_from_later || weak) && previous_.index != key_.index) {
    Registration second = match(previous_, frame);
    if (second.earlier_from_later && !heads_like(found, *second.earlier_from_later)) return {previous_, second};
  }
  if (!found.earlier_from_later && method_ == MatchMethod::kSift && previous_.index + 1 == records_.size()) {
    if (Registration last = matcher_->match_first_echoes(*previous_.frame, frame); last.earlier_from_later)
      return {previous_, last};
  }
  return {key_, std::move(found)};
}

bool Odometer::keeps_key(const Registration& found) const {
  const Pose& motion = found.earlier_from_later.value().mean;
  const double turn = std::abs(motion.heading.radians());
  if (!matcher_->is_direct(method_))
    return matcher_->plane().pixels_in(motion.position) + turn * key_.frame->original.width / 2 < kStill;
  const Band& view = key_.frame->pyramid().back();
  const double moved = (motion * view.centroid - view.centroid).norm() + turn * view.radius;
  return !found.slides && moved < kKeyReach * view.radius && found.correlation > kKeyLikeness * key_correlation_;
}

FramePair Odometer::add(const std::shared_ptr<const SonarFrame>& frame) {
  const Held now{records_.size(), frame};
  if (now.index == 0) {
    records_.push_back({.key = true});
    key_ = previous_ = now;
    return {};
  }
  auto [from, found] = best_match(*frame);
  std::optional<PoseEstimate> motion = found.earlier_from_later;
  const bool follows = records_.back().matched;
  records_.push_back({from.index, found.matches.size(), found.inliers.size(), motion.has_value(), found.found_by, false,
                      found.slides, motion.value_or(PoseEstimate{})});
  if (motion && matcher_->is_direct(method_)) {
    // The chain doubles the covariance of a step between two frames that were both matched with an earlier one.
    // But they share that one's speckle, which is half of each error.
    const bool between = follows && from.index + 1 < now.index;
    const Pose step =
        between ? chain_.poses().back().inverse() * chain_.poses()[from.index] * motion->mean : motion->mean;
    const double extent = frame->pyramid().back().radius;
    records_.back().link.covariance += unmodelled_covariance(motion->mean, extent);
    motion->covariance = (motion->covariance + unmodelled_covariance(step, extent)) / (between ? 2 : 1);
  }
  chain_.add(motion ? std::optional(StepChain::Link{from.index, *motion}) : std::nullopt);
  if (motion) {
    if (from.index + 1 == now.index) key_correlation_ = found.correlation;
    key_ = from;
    if (!keeps_key(found)) key_ = now;
    records_[from.index].key = records_[key_.index].key = true;
  }
  if (!frame->blank()) previous_ = now;
  return {from.index, now.index, from.frame, frame, std::move(found)};
}

void Odometer::unskip(const std::shared_ptr<const SonarFrame>& frame) {
  records_.pop_back();
  chain_.retract();
  add(frame);
}

void Odometer::skip() {
  records_.push_back({key_.index});
  chain_.add(std::nullopt);
}

}  // namespace driftlab::sonar
