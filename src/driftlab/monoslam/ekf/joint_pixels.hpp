#pragma once

// The Gaussian over where several landmarks should appear. They share the camera's error, so finding one tells much
// about the rest. It is small beside the filter, and so the cheap place to choose what to measure and what to believe.

#include <Eigen/Core>
#include <memory>
#include <optional>
#include <vector>

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/core/ellipse_gate.hpp"

namespace driftlab::monoslam {

class JointPixels {
 public:
  /// Two rows of `covariance` to a pixel, with the noise of measuring it.
  JointPixels(const std::vector<Vec2>& means, SharedMatrix covariance);

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(mean_.size() / 2); }
  [[nodiscard]] EllipseGate gate(std::size_t i) const;

  /// Takes pixel `i` as seen there, which moves the others and narrows them.
  void condition(std::size_t i, Vec2 seen);

  /// Up to `most` pixels: each time the one that is least certain, given those before it. That one tells most.
  [[nodiscard]] std::vector<std::size_t> most_informative(std::size_t most) const;

  /// The largest set of matches that could all be right together. A few are each tried as the first member, and the
  /// match that fits best joins until none lies within `deviations` of where the members put it.
  [[nodiscard]] std::vector<std::size_t> consensus(const std::vector<std::optional<Vec2>>& matches,
                                                   double deviations) const;

 private:
  static Eigen::Index row(std::size_t i) { return static_cast<Eigen::Index>(2 * i); }

  SharedVector mean_;
  /// The covariance is the prior less c cᵀ for each explained c. Only each pixel's own part is worked out.
  std::shared_ptr<const SharedMatrix> prior_;
  std::vector<SharedVector> explained_;
  std::vector<Covariance2> own_;
};

}  // namespace driftlab::monoslam
