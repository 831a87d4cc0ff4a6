#pragma once

// The E-step's product: smoothed paths boiled down to rows of a regression. Every part of the robot's model is
//     observed = regressors . calibration + noise,   Var(noise) = coefficients . features,
// so one kind of row, and one M-step, serves motion and sensor alike.

#include <array>
#include <cstddef>
#include <deque>
#include <vector>

#include "driftlab/bayes/backward_simulation.hpp"
#include "driftlab/models/motion/robot_model.hpp"

namespace driftlab::landmarks {

/// The five kinds of error.
enum Channel : std::size_t { kForward, kTurn, kSlip, kRange, kBearing, kChannels };

/// The parameters that shift a mean.
enum Term : std::size_t {
  kSpeedScale,
  kSpeedOffset,
  kTurnDrag,
  kTurnScale,
  kTurnOffset,
  kVeer,
  kSwing,
  kCurrentX,
  kCurrentY,
  kDelay,
  kRangeScale,
  kRangeOffset,
  kRangeTilt,
  kRangeBend,
  kBearingOffset,
  kBearingStretch,
  kSensorX,
  kSensorY,
  kTerms
};
using Calibration = std::array<double, kTerms>;

Calibration calibration_of(models::RobotModel model);
void set_calibration(models::RobotModel& model, const Calibration& calibration);

/// The variance coefficients of a channel, in a RobotModel that may be const.
auto& noise_of(auto& model, Channel channel) {
  switch (channel) {
    case kForward: return model.motion.forward_noise;
    case kTurn: return model.motion.turn_noise;
    case kSlip: return model.motion.slip_noise;
    case kRange: return model.sensor.range_noise;
    default: return model.sensor.bearing_noise;
  }
}

struct ResidualRow {
  double time = 0;
  double observed = 0;       ///< mean over the paths
  double spread = 0;         ///< variance of the error over the paths
  Calibration regressors{};  ///< mean over the paths
  models::VarianceTerms features{};
  double assumed_variance = 0;  ///< of a motion row, by the model under which the paths were drawn
  int landmark = 0;

  /// The mean error over the paths.
  [[nodiscard]] double error(const Calibration& calibration) const;
};

/// Rows by channel, oldest first.
using SufficientStatistics = std::array<std::deque<ResidualRow>, kChannels>;

/// A step as the learner remembers it.
struct StepRecord {
  models::Step step;
  models::Control control;
  double delay = 0;                     ///< with which `control` was read
  models::Control per_second_of_delay;  ///< the derivative of `control`
  models::Motion deviation;             ///< of the model by which the particles were moved
  double stretch = 1;                   ///< as in LocaliserReport
  bool ends_span = false;
  bool doubtful = false;
};

/// Adds the motion rows for the span of steps after `first`, up to and including `last`.
///
/// Errors are summed over the span. The sum of independent normal errors is normal, with the sum of their features, so
/// nothing is approximated. But the observations say far more about the sum than about each step, and EM crawls
/// wherever the paths merely echo the noise that the filter assumed.
void add_motion_residuals(SufficientStatistics& statistics, const std::deque<StepRecord>& records,
                          const std::vector<bayes::Path>& paths, std::size_t first, std::size_t last,
                          const models::RobotModel& model);

/// Adds a row for each measurement of one step, unless the measurements themselves show that the paths are astray.
void add_observation_residuals(SufficientStatistics& statistics, const models::Step& step,
                               const std::vector<bayes::Path>& paths, std::size_t frame,
                               const models::RobotModel& model);

}  // namespace driftlab::landmarks
