#pragma once

#include "driftlab/monoslam/flow/flow_odometry.hpp"

namespace driftlab::monoslam {

/// Compares how a filter has turned over the last seconds with how the flow has.
class TurnCheck {
 public:
  /// Over how many of the last frames they differ by more than the flow drifts; 0 if they agree. It begins anew after
  /// they have differed, and where the flow shows nothing.
  std::size_t disagreement(const Quaterniond& world_from_camera, const FlowStep& flow, double duration);

 private:
  struct Then {
    double age = 0;
    Matrix3d by_filter;   ///< its orientation then
    Matrix3d by_flow;     ///< that, carried on to now
    double farthest = 0;  ///< rad that the flow has turned from there
  };
  std::deque<Then> past_;
};

}  // namespace driftlab::monoslam
