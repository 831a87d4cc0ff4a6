#pragma once

// Image-based visual servoing for a camera that can only go ahead and turn.

#include "driftlab/core/geometry.hpp"

namespace driftlab::control {

struct BoatCommand {
  double speed = 0;      ///< m/s through the water
  double turn_rate = 0;  ///< rad/s, to port
};

/// A point as the camera has it: `x` to the right for each metre ahead, at the depth `z`.
struct ImageFeature {
  double x = 0;
  double z = 1;
};

/// How the feature changes under a command: the interaction matrix times (speed, turn rate). Its first row is what is
/// left of the paper's equation 6 in the plane.
inline ImageFeature feature_rates(const ImageFeature& at, const BoatCommand& command) {
  return {at.x / at.z * command.speed + (1 + at.x * at.x) * command.turn_rate,
          -command.speed - at.x * at.z * command.turn_rate};
}

/// The command that gives the feature these rates: the matrix's inverse. Its determinant is 1 everywhere.
inline BoatCommand servo(const ImageFeature& at, const ImageFeature& rates) {
  return {-at.x * at.z * rates.x - (1 + at.x * at.x) * rates.z, rates.x + at.x / at.z * rates.z};
}

class Pid {
 public:
  struct Gains {
    double p = 0;
    double i = 0;
    double d = 0;
  };

  explicit Pid(const Gains& gains) : gains_(gains) {}

  /// `rate` is the error's. The integral is held within ±0.3, against wind-up.
  double output(double error, double rate, double duration) {
    integral_ = std::clamp(integral_ + gains_.i * error * duration, -0.3, 0.3);
    return gains_.p * error + integral_ + gains_.d * rate;
  }
  void reset() { integral_ = 0; }

 private:
  Gains gains_;
  double integral_ = 0;
};

}  // namespace driftlab::control
