#pragma once

#include <memory>

#include "driftlab/sonar/fusion/step_chain.hpp"
#include "driftlab/sonar/registration/sonar_matcher.hpp"

namespace driftlab::sonar {

/// Two frames at every stage, and what was made of them.
struct FramePair {
  std::size_t earlier_index = 0;
  std::size_t later_index = 0;
  std::shared_ptr<const SonarFrame> earlier;
  std::shared_ptr<const SonarFrame> later;
  Registration registration;
};

/// What a level seabed and a rigid motion leave out, which grows with the motion: things that stand up are not drawn
/// at their range over the ground, and their shadows creep. `extent` is the radius of the view.
Eigen::Matrix3d unmodelled_covariance(const Pose& motion, double extent);

/// Follows a stream of frames by one method. It holds two of them at the most.
///
/// A frame is matched with the key frame, and failing that with the one just before. The key frame stays while the
/// picture has not moved far, so that the small errors of a slow video do not add up, and through frames that fail.
class Odometer {
 public:
  /// How a frame was placed.
  struct Record {
    std::size_t from = 0;  ///< the frame that it was matched with, or tried against first
    std::size_t matches = 0;
    std::size_t inliers = 0;
    bool matched = false;
    MatchMethod found_by = MatchMethod::kSift;
    bool key = false;     ///< later frames were to be matched with it
    bool slides = false;  ///< along a straight edge
    PoseEstimate link;    ///< from_from_this, if it was matched
  };

  /// The matcher has to outlive it. If it `tracks`, it follows frames by correlation from where it expects them, and
  /// looks for keypoints only where that fails.
  Odometer(const SonarMatcher& matcher, MatchMethod method, bool tracks = false);

  /// Gives the pair that it makes; an empty one for the first frame.
  FramePair add(const std::shared_ptr<const SonarFrame>& frame);
  /// Passes over a frame. The next one that it is given spans the gap.
  void skip();
  /// Takes the frame that it has just passed over after all.
  void unskip(const std::shared_ptr<const SonarFrame>& frame);
  /// Moves the frames to better poses, as loop closure finds them.
  void revise(const std::vector<Pose>& poses) { chain_.revise(poses); }

  [[nodiscard]] MatchMethod method() const { return method_; }
  [[nodiscard]] const StepChain& chain() const { return chain_; }
  [[nodiscard]] const std::vector<Record>& records() const { return records_; }

 private:
  struct Held {
    std::size_t index = 0;
    std::shared_ptr<const SonarFrame> frame;
  };

  [[nodiscard]] Registration match(const Held& from, const SonarFrame& frame) const;
  [[nodiscard]] std::pair<Held, Registration> best_match(const SonarFrame& frame) const;
  [[nodiscard]] bool keeps_key(const Registration& found) const;

  const SonarMatcher* matcher_;
  MatchMethod method_;
  bool tracks_;
  StepChain chain_;
  std::vector<Record> records_;
  Held key_;
  Held previous_;               ///< the latest that was not blank
  double key_correlation_ = 0;  ///< with the first frame after it
};

}  // namespace driftlab::sonar
