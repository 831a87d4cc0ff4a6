// How a tracker goes by the optical flow. The flow says where to search and how far new landmarks are; the patches from
// their first sight still correct the pose, and so keep it from drifting as the flow does.

#include "driftlab/core/statistics.hpp"
#include "driftlab/monoslam/tracker.hpp"

namespace driftlab::monoslam {

models::Transition Tracker::along_flow(const FlowStep& flow, double duration) const {
  using Body = models::Body;
  const Pose3 moved = flow.previous_from_this.value_or(Pose3{});
  const Vector3d turn = turn_of(moved.rotation);
  const Vector3d shift = filter_.body().pose.rotation * moved.position * flow_scale_;
  models::Transition step{filter_.body()};
  step.next.pose = {(step.next.pose.rotation * moved.rotation).normalized(), step.next.pose.position + shift};
  step.next.velocity = shift / duration;
  step.next.spin = turn / duration;
  step.slope.block<3, 3>(Body::kPosition, Body::kRotation) = -cross_matrix(shift);
  step.slope.diagonal().segment<6>(Body::kVelocity).setZero();

  const double turn_error = flow.rotation_deviation + 0.04 * turn.norm();
  const double shift_error = (shares_scale_ ? 0.05 : 0.3) * shift.norm() + turn_error / usual_inverse_depth_;
  for (const auto& [part, deviation] : {std::pair{Body::kPosition, shift_error},
                                        {Body::kRotation, turn_error},
                                        {Body::kVelocity, shift_error / duration},
                                        {Body::kSpin, turn_error / duration}})
    step.noise.diagonal().segment<3>(part).setConstant(square(deviation));
  return step;
}

void Tracker::track_along(const FlowStep& flow, const ByteImage& image, double duration) {
  constexpr double kLongestUnconfirmed = 1;  // s
  const Pose3 moved = flow.previous_from_this.value_or(Pose3{});
  const double turn = turn_of(moved.rotation).norm();
  const double parallax = moved.position.norm() * flow_scale_ * usual_inverse_depth_;
  // In a turn on the spot the flow's scale wanders.
  turned_on_spot_ = std::max(turned_on_spot_ + turn - 4 * parallax, 0.0);
  if (turned_on_spot_ > 0.2) shares_scale_ = false;
  news_.on_the_spot = turned_on_spot_ > 45 * kDegree;
  if (!shares_scale_) {
    std::vector<double> inverse_depths;
    inverse_depths.reserve(flow.corners.size());
    for (const FlowStep::Corner& corner : flow.corners) inverse_depths.push_back(corner.inverse_depth);
    flow_scale_ = std::max(quantile(inverse_depths, 0.5), 1e-9) / usual_inverse_depth_;
  }
  filter_.predict(along_flow(flow, duration));
  if (lost()) recover(image, duration);
  if (lost() && !news_.recognised && !news_.afresh) return;
  shares_scale_ = news_.afresh || (shares_scale_ && !news_.recognised);
  const bool good = measure(image);
  unconfirmed_ = good || news_.afresh ? 0 : unconfirmed_ + duration;
  bad_frames_ = unconfirmed_ > kLongestUnconfirmed ? kFramesToLose : 0;
  if (lost()) return;
  if (good) probe_depths(image);
  add_features(image, &flow);
  last_good_frame_ = frame_;
  searched_for_ = 0;
}

std::optional<Vec2> Tracker::add_followed(const FlowStep& flow, const ByteImage& image, const Box& box,
                                          const std::vector<Vec2>& others) {
  const FlowStep::Corner* best = nullptr;
  for (const FlowStep::Corner& corner : flow.corners) {
    const auto near = [&](Vec2 other) { return (other - corner.pixel).norm() < 1.5 * vision::Patch::kSide; };
    if (!box.contains(corner.pixel) || std::any_of(others.begin(), others.end(), near)) continue;
    if (best == nullptr || corner.future > best->future) best = &corner;
  }
  if (best == nullptr) return std::nullopt;
  const Vec2 pixel{std::round(best->pixel.x), std::round(best->pixel.y)};
  // The flow has seen the same images that the filter will, so its depth is a first guess and no second measurement.
  const double inverse_depth = best->inverse_depth / flow_scale_;
  filter_.add_ray(pixel, inverse_depth,
                  0.6 * std::max(inverse_depth, usual_inverse_depth_) + best->deviation / flow_scale_);
  remember(image, pixel);
  return pixel;
}

}  // namespace driftlab::monoslam
