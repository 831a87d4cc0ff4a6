#pragma once

// Neighbouring lanes see the same seabed from opposite sides. Where two of their frames can be registered, a pose graph
// pulls the track into line.

#include <functional>

#include "driftlab/bayes/pose_graph.hpp"
#include "driftlab/sonar/registration/sonar_matcher.hpp"
#include "sim/sonar/imaging_sonar.hpp"

namespace driftlab::auv_lab {

class LaneLoops {
 public:
  LaneLoops(const sim::FanSonar& sonar, const Pose& start);

  /// Takes the filter's next pose, and whether that step was measured. `frame` gives any image so far.
  void add(const Pose& pose, bool measured, const std::function<Image(std::size_t)>& frame);

  [[nodiscard]] const std::vector<Pose>& poses() const { return graph_.poses; }
  [[nodiscard]] const std::vector<std::pair<std::size_t, std::size_t>>& loops() const { return loops_; }

 private:
  sonar::SonarMatcher matcher_;
  Vec2 middle_;  ///< of a frame, in the vehicle's axes
  bayes::PoseGraph graph_;
  Pose last_;
  std::vector<bool> measured_{true};
  std::vector<std::pair<std::size_t, std::size_t>> loops_;
};

}  // namespace driftlab::auv_lab
