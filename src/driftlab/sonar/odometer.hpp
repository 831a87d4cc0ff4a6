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

/// Follows a stream of frames by one method. It holds two of them at the most.
///
/// A frame is matched with the key frame, and failing that with the one just before. The key frame stays while the
/// picture has hardly moved, so that the small errors of a slow video do not add up, and through frames that fail.
class Odometer {
 public:
  /// How a frame was placed.
  struct Record {
    std::size_t from = 0;  ///< the frame that it was matched with, or tried against first
    std::size_t matches = 0;
    std::size_t inliers = 0;
    bool matched = false;
    MatchMethod found_by = MatchMethod::kSift;
  };

  /// The matcher has to outlive it.
  Odometer(const SonarMatcher& matcher, MatchMethod method);

  /// Gives the pair that it makes; an empty one for the first frame.
  FramePair add(const std::shared_ptr<const SonarFrame>& frame);

  [[nodiscard]] MatchMethod method() const { return method_; }
  [[nodiscard]] const StepChain& chain() const { return chain_; }
  [[nodiscard]] const std::vector<Record>& records() const { return records_; }

 private:
  struct Held {
    std::size_t index = 0;
    std::shared_ptr<const SonarFrame> frame;
  };

  const SonarMatcher* matcher_;
  MatchMethod method_;
  StepChain chain_;
  std::vector<Record> records_;
  Held key_;
  Held previous_;  ///< the latest that was not blank
};

}  // namespace driftlab::sonar
