#include "driftlab/sonar/odometer.hpp"

namespace driftlab::sonar {
namespace {

/// Pixels of the reduced frame, under which the picture has hardly moved.
constexpr double kStill = 6;
constexpr std::size_t kTrustedInliers = 4;

/// Within 60°. False if nothing was found.
bool heads_like(const Registration& found, const PoseEstimate& step) {
  if (!found.earlier_from_later) return false;
  const Vec2 a = found.earlier_from_later->mean.position;
  const Vec2 b = step.mean.position;
  return a.x * b.x + a.y * b.y > 0.5 * a.norm() * b.norm();
}

}  // namespace

Odometer::Odometer(const SonarMatcher& matcher, MatchMethod method)
    : matcher_(&matcher),
      method_(method),
      chain_(kStill * std::min(matcher.plane().pixel.x, matcher.plane().pixel.y)) {}

FramePair Odometer::add(const std::shared_ptr<const SonarFrame>& frame) {
  const Held now{records_.size(), frame};
  if (now.index == 0) {
    records_.emplace_back();
    key_ = previous_ = now;
    return {};
  }
  Held from = key_;
  Registration found = matcher_->match(*from.frame, *frame, method_);
  // Across a gap the frames may not overlap at all, and ripples can still correlate.
  const bool weak = now.index > 1 && !records_.back().matched && found.inliers.size() < kTrustedInliers;
  if (weak && key_.index > 0 && !heads_like(found, chain_.steps()[key_.index].motion)) {
    found.earlier_from_later.reset();
  }
  if ((!found.earlier_from_later || weak) && previous_.index != key_.index) {
    Registration second = matcher_->match(*previous_.frame, *frame, method_);
    if (second.earlier_from_later && !heads_like(found, *second.earlier_from_later)) {
      found = std::move(second);
      from = previous_;
    }
  }
  const auto& motion = found.earlier_from_later;
  records_.push_back({from.index, found.matches.size(), found.inliers.size(), motion.has_value(), found.found_by});
  chain_.add(motion ? std::optional(StepChain::Link{from.index, *motion}) : std::nullopt);
  if (motion) {
    const double swing = std::abs(motion->mean.heading.radians()) * frame->original.width / 2;
    key_ = matcher_->plane().pixels_in(motion->mean.position) + swing < kStill ? from : now;
  }
  if (!frame->blank) previous_ = now;
  return {from.index, now.index, from.frame, frame, std::move(found)};
}

}  // namespace driftlab::sonar
