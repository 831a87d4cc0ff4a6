#pragma once

#include <optional>

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/core/geometry.hpp"

namespace driftlab::control {

/// A Kalman filter for a slick's centre and drift. It stays at the time of the latest sighting, which comes late, and
/// is carried forward from there when it is asked.
class SlickTracker {
 public:
  /// In the order in which they were taken.
  void sight(double taken, Vec2 centre, double deviation) {
    constexpr double kDriftWander = 3e-6;  // m²/s³
    const double since = taken - time_.value_or(taken);
    if (!time_) state_ = {{centre.x, centre.y, 0, 0}, Eigen::Vector4d(1e6, 1e6, square(0.2), square(0.2)).asDiagonal()};
    time_ = taken;
    Eigen::Matrix4d motion = Eigen::Matrix4d::Identity();
    motion.topRightCorner<2, 2>().diagonal().setConstant(since);
    const Eigen::Matrix2d one = kDriftWander * since * Eigen::Matrix2d::Identity();
    Eigen::Matrix4d noise;
    noise << one * (since * since / 3), one * (since / 2), one * (since / 2), one;
    state_.predict(motion * state_.mean, motion, noise);
    state_.update(centre.x - state_.mean[0], Eigen::Vector4d::Unit(0), square(deviation));
    state_.update(centre.y - state_.mean[1], Eigen::Vector4d::Unit(1), square(deviation));
  }

  [[nodiscard]] Vec2 drift() const { return {state_.mean[2], state_.mean[3]}; }
  [[nodiscard]] Vec2 centre(double time) const {
    return Vec2{state_.mean[0], state_.mean[1]} + drift() * (time - time_.value_or(time));
  }

 private:
  bayes::Gaussian<4> state_;
  std::optional<double> time_;
};

}  // namespace driftlab::control
