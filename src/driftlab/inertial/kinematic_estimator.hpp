#pragma once

// An EKF of ten states that an IMU drives: position, quaternion (w first) and velocity. Gravity is taken as removed.

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/core/se3.hpp"

namespace driftlab::inertial {

class KinematicEstimator {
 public:
  using State = bayes::Gaussian<10>::Vector;
  enum Part : int { kPosition = 0, kQuaternion = 3, kVelocity = 7 };

  struct Step {
    alignas(kAlignmentOf<State>) State next;
    bayes::Gaussian<10>::Matrix by_state;
    alignas(kAlignmentOf<Eigen::Matrix<double, 10, 6>>)
        Eigen::Matrix<double, 10, 6> by_reading;  ///< the accelerometer's, then the gyro's
  };
  /// Exact for a measurement that holds all through the step. Forward Euler, as in the report, takes the velocity and
  /// the direction of the push from the step's start.
  static Step step(const State& state, const ImuSample& measurement, double duration, bool euler);

  /// At rest at the origin, unturned, and sure of it.
  KinematicEstimator() { belief_.mean[kQuaternion] = 1; }

  [[nodiscard]] const bayes::Gaussian<10>& belief() const { return belief_; }
  /// `deviation` is that of each of the measurement's six numbers.
  void predict(const ImuSample& measurement, double duration, double deviation, bool euler);
  /// The whole state is measured, each number with that deviation.
  void update(const State& measured, double deviation);
  /// Nine is expected: a unit quaternion can be wrong in only three ways. NaN while some state is certain.
  [[nodiscard]] double nees(const State& truth) const;

 private:
  bayes::Gaussian<10> belief_;
};

}  // namespace driftlab::inertial
