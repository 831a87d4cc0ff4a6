#pragma once

// Feedback to a pose in polar coordinates (Astolfi 1999; Siegwart and Nourbakhsh, section 3.6):
//     v = k_rho rho,   omega = k_alpha alpha + k_beta beta.

#include <optional>

#include "driftlab/core/geometry.hpp"

namespace driftlab::control {

struct PolarGains {
  double rho = 3;
  double alpha = 8;
  double beta = -1.5;

  /// The largest real part among the eigenvalues of the loop, linearised at the goal. Errors grow at this rate.
  [[nodiscard]] double slowest_rate() const;
  [[nodiscard]] bool stable() const { return rho > 0 && beta < 0 && alpha > rho; }
};

struct PolarError {
  double rho = 0;    ///< the distance to the goal
  double alpha = 0;  ///< from the direction of travel to the line to the goal
  double beta = 0;   ///< from that line to the goal's heading
};

struct Velocity {
  double speed = 0;
  double turn_rate = 0;
};

class PoseController {
 public:
  struct Options {
    PolarGains gains;
    Velocity limits{HUGE_VAL, HUGE_VAL};  ///< both commands are scaled down together, which keeps the path
    double tolerance = 0;                 ///< m: at the goal the angles mean nothing, so within this it only turns
  };

  PoseController(const Options& options, const Pose& goal) : options_(options), goal_(goal) {}

  /// If the goal is behind the robot at the first call, it reverses all the way.
  Velocity command(const Pose& pose);
  [[nodiscard]] const PolarError& error() const { return error_; }

 private:
  Options options_;
  Pose goal_;
  std::optional<double> direction_;
  PolarError error_;
  bool arrived_ = false;
};

}  // namespace driftlab::control
