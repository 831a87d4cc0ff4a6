#pragma once

// Odometry drifts. Where the sonar comes back to a place, its frame is matched with the key frame that it took there
// before, and a pose graph spreads the difference over the way between. The same joins stretches of the track that a
// gap has parted.

#include <functional>

#include "driftlab/bayes/pose_graph.hpp"
#include "driftlab/sonar/odometer.hpp"

namespace driftlab::sonar {

class LoopCloser {
 public:
  using Frames = std::function<std::shared_ptr<const SonarFrame>(std::size_t)>;
  struct Loop {
    std::size_t earlier = 0;
    std::size_t later = 0;
  };

  /// The odometer has taken all its frames, by the direct method.
  LoopCloser(const Odometer& odometer, Frames frames);

  /// Looks for a loop that ends at the next key frame.
  void step();
  [[nodiscard]] bool finished() const { return next_ >= keys_.size(); }
  [[nodiscard]] double fraction() const { return static_cast<double>(next_) / static_cast<double>(keys_.size() + 1); }

  [[nodiscard]] const std::vector<Pose>& poses() const { return graph_.poses; }
  [[nodiscard]] const std::vector<Loop>& loops() const { return loops_; }
  /// The groups of frames that matches hold together. Only guesses place one against another.
  [[nodiscard]] std::size_t stretches() const;

 private:
  /// How far the view has moved from one frame to another, in its own radii.
  [[nodiscard]] double apart(std::size_t a, std::size_t b) const;
  void close_loop(std::size_t key);
  void join_stretch(std::size_t key);
  void add_loop(std::size_t earlier, std::size_t later, PoseEstimate motion);

  Frames frames_;
  bayes::PoseGraph graph_;
  std::vector<std::size_t> keys_;
  std::vector<std::size_t> stretch_of_;  ///< each frame: the first frame of its group
  Vec2 centroid_;                        ///< of a frame's view
  double radius_ = 1;
  std::size_t next_ = 1;
  std::size_t searches_ = 0;
  std::vector<Loop> loops_;
};

}  // namespace driftlab::sonar
