#include "driftlab/monoslam/flow/turn_check.hpp"

namespace driftlab::monoslam {

std::size_t TurnCheck::disagreement(const Quaterniond& world_from_camera, const FlowStep& flow, double duration) {
  constexpr double kCheckedTime = 10;  // s
  constexpr double kLeastDisagreement = 4 * kDegree;
  // On the spot, the flow takes some of a shift for more of the turn.
  constexpr double kDriftPerTurn = 0.1;
  if (!flow.previous_from_this) past_.clear();
  const Matrix3d turn = flow.previous_from_this.value_or(Pose3{}).rotation.toRotationMatrix();
  std::size_t frames = 0;
  for (std::size_t i = 0; i < past_.size(); ++i) {
    Then& then = past_[i];
    then.age += duration;
    then.by_flow *= turn;
    const Quaterniond by_flow(then.by_flow);
    then.farthest = std::max(then.farthest, by_flow.angularDistance(Quaterniond(then.by_filter)));
    if (world_from_camera.angularDistance(by_flow) > kLeastDisagreement + kDriftPerTurn * then.farthest)
      frames = past_.size() - i;
  }
  while (!past_.empty() && (frames > 0 || past_.front().age > kCheckedTime)) past_.pop_front();
  past_.push_back({0, world_from_camera.toRotationMatrix(), world_from_camera.toRotationMatrix()});
  return frames;
}

}  // namespace driftlab::monoslam
