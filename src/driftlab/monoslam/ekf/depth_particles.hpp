#pragma once

// The depth of a new landmark as a row of guesses along its ray (Davison and others 2007, section 3.6).

#include <vector>

#include "driftlab/bayes/histogram_filter.hpp"
#include "driftlab/core/geometry.hpp"

namespace driftlab::monoslam {

class DepthParticles {
 public:
  static constexpr std::size_t kCount = 100;

  /// Evenly spread, and equally likely.
  DepthParticles(double nearest, double farthest)
      : nearest_(nearest), farthest_(farthest), weights_(kCount, 1.0 / kCount) {}

  [[nodiscard]] double depth(std::size_t i) const {
    return nearest_ + (farthest_ - nearest_) * static_cast<double>(i) / (kCount - 1);
  }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  /// A guess that has become very unlikely is no longer looked for.
  [[nodiscard]] bool alive(std::size_t i) const { return weights_[i] > 0.01 / kCount; }

  /// Bayes's rule. Likelihoods that rule out every guess are passed over.
  void weigh(const std::vector<double>& likelihoods) { weights_ = bayes::corrected(std::move(weights_), likelihoods); }

  struct Estimate {
    double mean = 0;
    double deviation = 0;
  };
  [[nodiscard]] Estimate estimate() const {
    double mean = 0;
    double squares = square(depth(1) - depth(0)) / 12;
    for (std::size_t i = 0; i < kCount; ++i) {
      mean += weights_[i] * depth(i);
      squares += weights_[i] * square(depth(i));
    }
    return {mean, std::sqrt(squares - mean * mean)};
  }

 private:
  double nearest_;
  double farthest_;
  std::vector<double> weights_;
};

}  // namespace driftlab::monoslam
