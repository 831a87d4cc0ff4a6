#include "driftlab/monoslam/tracker_bank.hpp"

namespace driftlab::monoslam {
namespace {

constexpr std::array kDepthHypotheses{1.2, 0.25, 0.55, 2.7, 6.0};  // m
constexpr double kTrialTime = 4;                                   // s

}  // namespace

TrackerBank::TrackerBank(const models::Rig& rig, const TrackerOptions& options, Start start, const ByteImage& image,
                         const FlowStep* flow) {
  if (options.follow_flow) {
    start.depth = 1 / FlowOdometry::kFirstInverseDepth;
    hypotheses_.emplace_back(std::in_place, rig, options, start, image, flow);
    return;
  }
  for (const double depth : kDepthHypotheses) {
    start.depth = depth;
    hypotheses_.emplace_back(std::in_place, rig, options, start, image);
    if (!start.target.empty()) break;
  }
}

void TrackerBank::track(const ByteImage& image, double duration, std::span<const models::ImuStep> steps,
                        const FlowStep* flow) {
  for (std::optional<Tracker>& tracker : hypotheses_) {
    if (tracker) tracker->track(image, duration, steps, flow);
  }
  for (std::size_t i = 0; i < hypotheses_.size(); ++i) {
    if (const auto& tracker = hypotheses_[i]; tracker && tracker->mean_log_likelihood() > best().mean_log_likelihood())
      best_ = i;
  }
  // A camera at rest tells them apart only slowly.
  moved_for_ += duration * (best().filter().body().velocity.norm() > 0.05 ? 1 : 0.1);
  for (std::size_t i = 0; i < hypotheses_.size() && moved_for_ > kTrialTime; ++i) {
    if (i != best_) hypotheses_[i].reset();
  }
}

}  // namespace driftlab::monoslam
