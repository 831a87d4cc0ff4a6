#pragma once

#include <optional>
#include <vector>

#include "driftlab/core/pose_estimate.hpp"

namespace driftlab::sonar {

/// Joins the motions found between frames into a track, and bridges the frames that could not be matched.
class StepChain {
 public:
  enum class Kind {
    kMeasured,
    kSpanned,  ///< an even share of a motion that was measured across unmatched frames
    kBridged,  ///< a guess from the steps before and after
  };
  struct Step {
    PoseEstimate motion;  ///< previous_from_this
    Kind kind = Kind::kMeasured;
  };
  struct Link {
    std::size_t from = 0;  ///< the frame before, or an earlier one that was matched itself
    PoseEstimate motion;
  };

  /// A change of position under `still`, or under three deviations of its step, does not add to the distance until it
  /// has grown: else noise would.
  explicit StepChain(double still) : still_(still) {}

  /// Adds the next frame; frame 0 is there from the start. It may revise the steps since the last matched frame.
  void add(const std::optional<Link>& link);

  /// Takes back the last frame, which has to have come with no link.
  void retract();
  /// Moves every frame to a better pose. The steps follow, and keep their kinds and covariances.
  void revise(const std::vector<Pose>& poses);

  /// These have an entry for each frame. Frame 0 is at the origin, and its step is none.
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] const std::vector<Pose>& poses() const { return poses_; }
  [[nodiscard]] const std::vector<double>& distances() const { return distances_; }

  [[nodiscard]] std::size_t count(Kind kind) const;

 private:
  /// The mean of the latest measured steps, if there are any.
  [[nodiscard]] std::optional<Pose> recent_motion() const;
  /// Sets the steps of the frames after the last matched one, up to but not including `end`.
  void fill(std::size_t end, const Pose& motion, Kind kind);
  void set(std::size_t frame, const Step& step);

  double still_;
  std::vector<Step> steps_{{}};
  std::vector<Pose> poses_{{}};
  std::vector<double> distances_{0};
  std::vector<std::size_t> anchors_{0};  ///< the frame from which each one's distance goes on
  std::size_t matched_ = 0;
};

}  // namespace driftlab::sonar
