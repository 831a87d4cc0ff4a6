#pragma once

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"

namespace driftlab::models {

enum class NoiseShape { kNormal, kTriangular };

/// An error of zero mean (Probabilistic Robotics, tables 5.2 and 5.4).
class Noise {
 public:
  /// A variance of zero would have no density, so the deviation is at least `least`.
  explicit Noise(double variance = 0, NoiseShape shape = NoiseShape::kNormal, double least = 1e-3)
      : deviation_(std::max(std::sqrt(variance), least)), shape_(shape) {}

  [[nodiscard]] double deviation() const { return deviation_; }
  /// Beyond this error the density is zero, or as good as zero.
  [[nodiscard]] double reach() const { return deviation_ * (shape_ == NoiseShape::kNormal ? 6 : std::sqrt(6.0)); }

  [[nodiscard]] double density(double error) const {
    if (std::abs(error) >= reach()) return 0;
    if (shape_ == NoiseShape::kTriangular) return (1 - std::abs(error) / reach()) / reach();
    return std::exp(-square(error / deviation_) / 2) / (std::sqrt(kTwoPi) * deviation_);
  }

  /// Of an angle, which errors that differ by whole turns all lead to.
  [[nodiscard]] double wrapped_density(double error) const {
    const int turns = static_cast<int>((reach() + kPi) / kTwoPi);
    double sum = 0;
    for (int turn = -turns; turn <= turns; ++turn) sum += density(wrap_angle(error) + kTwoPi * turn);
    return sum;
  }

  [[nodiscard]] double sample(Random& random) const {
    if (shape_ == NoiseShape::kNormal) return deviation_ * random.normal();
    const double first = random.uniform();
    return reach() * (first + random.uniform() - 1);
  }

 private:
  double deviation_;
  NoiseShape shape_;
};

}  // namespace driftlab::models
