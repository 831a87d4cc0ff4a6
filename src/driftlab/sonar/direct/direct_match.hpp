#pragma once

// Registration by the pixels themselves, and the decision whether to believe it.
//
// Some motion always correlates best, also between frames of different places. So the best is set against the next
// best that is a different motion. That one shows how well these very frames agree by chance or by repetition: one quay
// fits any other, and a row of piles fits itself one pile on.

#include <optional>

#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/sonar/direct/pyramid.hpp"

namespace driftlab::sonar {

struct DirectMatch {
  PoseEstimate earlier_from_later;
  double significance = 0;  ///< of the correlation, in standard errors
  double correlation = 0;   ///< in the middle band
  /// The frames show little but a straight edge. They say nothing of the motion along it, and the covariance is long
  /// and thin.
  bool slides = false;
};

/// Tries every shift at turns near the guess's. It takes only a clear answer.
std::optional<DirectMatch> match_near(const Pyramid& earlier, const Pyramid& later, const Pose& guess);

/// Tries every shift at turns of up to `reach` either way. `expected` is the motion if nothing has changed.
std::optional<DirectMatch> match_anywhere(const Pyramid& earlier, const Pyramid& later, double reach,
                                          const Pose& expected = {});

}  // namespace driftlab::sonar
