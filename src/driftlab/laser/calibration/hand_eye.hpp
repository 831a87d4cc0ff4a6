#pragma once

// Hand-eye calibration: the laser's motion, as scan matching measures it, is the robot's motion seen from the mount.

#include <array>

#include "driftlab/core/intervals.hpp"
#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/laser/calibration/robot_calibration.hpp"

namespace driftlab::laser {

/// The laser's motion from one scan to a later one, in the frame of the first.
struct LaserMotion {
  std::size_t from = 0;
  std::size_t to = 0;
  PoseEstimate step;
};

struct CalibrationFit {
  enum Term : std::size_t { kMountX, kMountY, kMountYaw, kDelay, kDistanceScale, kTurnScale, kVeer, kTerms };

  /// A term that the drive does not show has its stated value here.
  RobotCalibration calibration;
  /// Of 95%. None if the drive does not show the term.
  std::array<std::optional<Interval>, kTerms> intervals;
  /// The part of the laser's motion that the calibrated odometry leaves unexplained, as a median. Sound wheels give 0.1
  /// at most.
  double unexplained = 0;
  std::size_t motions = 0;  ///< in which the laser or the odometry moved

  /// If not, the two disagree however they are fitted, and no term has an interval.
  [[nodiscard]] bool consistent() const { return unexplained < 0.35; }
};

double term_of(const RobotCalibration& calibration, CalibrationFit::Term term);

/// Robust least squares from `guess`. `motions` are in order of time. The intervals allow for errors that last, by
/// summing the gradients over blocks of them (a sandwich estimator).
CalibrationFit fit_calibration(const ScanOdometry& odometry, std::vector<LaserMotion> motions,
                               const RobotCalibration& guess, const RobotCalibration& stated);

}  // namespace driftlab::laser
